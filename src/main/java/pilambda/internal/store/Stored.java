package pilambda.internal.store;

import com.fasterxml.jackson.annotation.JacksonAnnotationsInside;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.Objects;
import java.util.stream.Collectors;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Json;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;

/** Maps the records that mirror a stored file to and from JSON, by Jackson. Their components are its keys, in snake case.
 * Keys that a record lacks are passed over, so a later release can add an {@link Omissible} one without a new format. */
public final class Stored {
    /** Little-endian doubles in Base64, for long arrays. */
    public record Packed(double[] values) {
        @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
        static Packed of(byte[] bytes) {
            double[] values = new double[bytes.length / Double.BYTES];
            ByteBuffer.wrap(bytes)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer()
                    .get(values);
            return new Packed(values);
        }

        @JsonValue
        public String text() {
            ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
            bytes.asDoubleBuffer().put(values);
            return Base64.getEncoder().encodeToString(bytes.array());
        }
    }

    /** Marks a key that a file may leave out. Every other must be there. */
    @Retention(RetentionPolicy.RUNTIME)
    @JacksonAnnotationsInside
    @JsonSetter(nulls = Nulls.SET)
    public @interface Omissible {}

    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .serializationInclusion(JsonInclude.Include.NON_NULL)
            .defaultSetterInfo(JsonSetter.Value.construct(Nulls.FAIL, Nulls.FAIL))
            .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
            .enable(SerializationFeature.WRITE_ENUMS_USING_TO_STRING)
            .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
            .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .addModule(new SimpleModule()
                    .addSerializer(Node.class, new NodeWriter())
                    .addDeserializer(Node.class, new NodeReader()))
            .build();

    private Stored() {}

    /** A record as the text of a file. */
    public static String text(Record content) {
        return ChecksummedJson.text(node(content));
    }

    /** A record as a part of a file. */
    public static Node node(Record content) {
        try (TokenBuffer tokens = new TokenBuffer(MAPPER, false)) {
            MAPPER.writeValue(tokens, content);
            JsonParser parser = tokens.asParser();
            parser.nextToken();
            return Json.read(parser, "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The record that a parsed file holds. A part that stays a {@link Node} has no place, so take it from the file. */
    public static <T extends Record> T read(Node file, Class<T> type) {
        try (TokenBuffer tokens = new TokenBuffer(MAPPER, false)) {
            Json.write(file, tokens);
            return MAPPER.readValue(tokens.asParser(), type);
        } catch (JsonMappingException e) {
            String key = e.getPath().stream()
                    .map(JsonMappingException.Reference::getFieldName)
                    .filter(Objects::nonNull)
                    .collect(Collectors.joining("."));
            throw file.error(Words.quote(key) + " is missing or not valid");
        } catch (IOException e) {
            throw file.error("is not valid: " + Words.reason(e));
        }
    }

    /** Prepares Jackson for a kind of file, which takes a moment that a caller may want to spend early. */
    public static ObjectWriter warmUp(Class<? extends Record> type) {
        return MAPPER.writerFor(type);
    }

    /** The values, after checking that there are as many as one of the sizes says. */
    public static double[] sized(String key, double[] values, int... sizes) {
        if (Arrays.stream(sizes).noneMatch(size -> size == values.length)) {
            throw new InputException(key, "expected " + sizes[0] + " numbers, but found " + values.length);
        }
        return values;
    }

    /** As {@link #sized}, for numbers that must also be finite. */
    public static double[] finite(String key, double[] values, int... sizes) {
        if (!Vectors.isFinite(values)) {
            throw new InputException(key, "expected finite numbers");
        }
        return sized(key, values, sizes);
    }

    public static double positive(String key, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new InputException(key, "must be a positive number");
        }
        return value;
    }

    private static final class NodeWriter extends JsonSerializer<Node> {
        @Override
        public void serialize(Node node, JsonGenerator out, SerializerProvider provider) throws IOException {
            Json.write(node, out);
        }
    }

    private static final class NodeReader extends JsonDeserializer<Node> {
        @Override
        public Node deserialize(JsonParser parser, DeserializationContext context) throws IOException {
            return Json.read(parser, "");
        }
    }
}
