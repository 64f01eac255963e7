package pilambda.internal.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Nodes to and from JSON. Doubles survive exactly; one that is not finite is written as text. */
public final class Json {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(2 * Limits.TREE_DEPTH)
                    .maxStringLength(Limits.MODEL_BYTES)
                    .build())
            .build();

    private final JsonParser parser;
    private final String source;
    private int nodes;

    private Json(JsonParser parser, String source) {
        this.parser = parser;
        this.source = source;
    }

    public static Node parse(String text, String source) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            return new Json(parser, source).node(parser.nextToken());
        } catch (IOException e) {
            throw new InputException(
                    source,
                    "not valid JSON: "
                            + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        }
    }

    /** The value that begins at the parser's current token. */
    public static Node read(JsonParser parser, String source) throws IOException {
        return new Json(parser, source).node(parser.currentToken());
    }

    private Node node(@Nullable JsonToken token) throws IOException {
        if (++nodes > 4 * Limits.TREE_NODES) {
            throw new IOException("too many values");
        }
        if (token == JsonToken.START_OBJECT) {
            Map<String, Node> entries = new LinkedHashMap<>();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                entries.put(parser.currentName(), node(parser.nextToken()));
            }
            return new Node(entries, source, "");
        }
        if (token == JsonToken.START_ARRAY) {
            return array();
        }
        if (token == null || token == JsonToken.VALUE_NULL) {
            return new Node(null, source, "");
        }
        Object value = token.isNumeric()
                ? parser.getNumberValue()
                : token.isBoolean() ? (Object) parser.getBooleanValue() : parser.getText();
        return new Node(value, source, "");
    }

    private Node array() throws IOException {
        DoubleStream.Builder leading = DoubleStream.builder();
        JsonToken token = parser.nextToken();
        for (; token == JsonToken.VALUE_NUMBER_FLOAT; token = parser.nextToken()) {
            leading.add(parser.getDoubleValue());
        }
        Node numbers = new Node(leading.build().toArray(), source, "");
        if (token == JsonToken.END_ARRAY) {
            return numbers;
        }
        List<Node> items = new ArrayList<>(numbers.items());
        for (; token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            items.add(node(token));
        }
        return new Node(items, source, "");
    }

    public static String write(Node node) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            out.setPrettyPrinter(new DefaultPrettyPrinter().withObjectIndenter(new DefaultIndenter("  ", "\n")));
            write(node, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text + "\n";
    }

    public static void write(Node node, JsonGenerator out) throws IOException {
        Object value = node.raw();
        if (node.isMapping()) {
            out.writeStartObject();
            for (Map.Entry<String, Node> entry : node.entries().entrySet()) {
                out.writeFieldName(entry.getKey());
                write(entry.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof double[] numbers) {
            out.writeArray(numbers, 0, numbers.length);
        } else if (node.isList()) {
            out.writeStartArray();
            for (Node item : node.items()) {
                write(item, out);
            }
            out.writeEndArray();
        } else {
            out.writeObject(value instanceof Node.Doubtful doubtful ? doubtful.text() : value);
        }
    }
}
