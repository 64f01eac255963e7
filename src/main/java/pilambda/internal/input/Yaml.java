package pilambda.internal.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.DocumentStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.events.SequenceStartEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Reads YAML into nodes. Every scalar stays text until its reader says what it should be, and tags build nothing. */
public final class Yaml {
    private record Anchored(Node node, long size) {}

    private final Iterator<Event> events;
    private final String source;
    private final boolean numbered;
    private final List<String> lines;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private long nodes;
    private int aliases;

    private Yaml(String text, String source, boolean numbered) {
        LoadSettings settings = LoadSettings.builder()
                .setCodePointLimit(Limits.CONFIG_BYTES)
                .setBufferSize(text.length() + 2)
                .build();
        this.events = new Parse(settings).parseString(text).iterator();
        this.source = source;
        this.numbered = numbered;
        this.lines = text.lines().toList();
    }

    public static Node read(Path file) {
        return parse(Text.read(file, Limits.CONFIG_BYTES), file.toString(), true);
    }

    /** A value given outside a file, such as on the command line. */
    public static Node parse(String text, String source) {
        return parse(text, source, false);
    }

    private static Node parse(String text, String source, boolean numbered) {
        String lines = text.replace("\r\n", "\n")
                .replace('\r', '\n')
                .replaceAll("\\p{Zs}", " ")
                .replaceAll("(?<=\\S)\t", " ")
                .replace("\032", "");
        Yaml reader = new Yaml(lines, source, numbered);
        try {
            return reader.document();
        } catch (MarkedYamlEngineException e) {
            String problem = String.valueOf(e.getProblem());
            String advice = problem.contains("TAB")
                    ? "; indent with spaces"
                    : problem.contains("but got [")
                            ? "; inside { } or [ ], put a formula with brackets or commas in quotes"
                            : opensWithBracket(lines, e) ? "; put a formula that begins with [ in quotes" : "";
            String opened = e.getContextMark()
                    .map(mark -> " (" + e.getContext() + " from line " + (mark.getLine() + 1) + ")")
                    .orElse("");
            throw new InputException(
                    reader.place(e.getProblemMark()), "not valid YAML: " + Words.printable(problem) + opened + advice);
        } catch (ReaderException e) {
            throw new InputException(
                    source, Words.format("not a text file: it holds the character U+%04X", e.getCodePoint()));
        } catch (YamlEngineException | NumberFormatException e) {
            throw new InputException(source, "not valid YAML: " + Words.printable(String.valueOf(e.getMessage())));
        }
    }

    private static boolean opensWithBracket(String text, MarkedYamlEngineException failure) {
        int line = failure.getProblemMark().map(mark -> mark.getLine()).orElse(0);
        return text.lines().skip(line).limit(1).anyMatch(one -> one.matches("[^\\[]*[:-] +\\[.*] *[-+*/@^<>].*"));
    }

    private Node document() {
        Node root = new Node(null, source, "");
        while (events.hasNext()) {
            Event event = events.next();
            if (event instanceof DocumentStartEvent) {
                Node next = node(events.next(), 0, false);
                if (root.isPresent() && next.isPresent()) {
                    throw new InputException(place(event.getStartMark()), "a second document starts here; keep one");
                }
                root = next.isPresent() ? next : root;
            }
        }
        return root;
    }

    /** @param item whether it is an item of a list that is written with dashes */
    private Node node(Event event, int depth, boolean item) {
        String place = place(event.getStartMark());
        long before = nodes++;
        if (depth > Limits.TREE_DEPTH) {
            throw new InputException(place, "nested deeper than the limit of " + Limits.TREE_DEPTH);
        }
        Node node = event instanceof AliasEvent alias
                ? alias(alias, place)
                : event instanceof ScalarEvent scalar
                        ? scalar(scalar, place, item)
                        : new Node(
                                event instanceof SequenceStartEvent start
                                        ? list(depth, !start.isFlow())
                                        : mapping(depth),
                                place,
                                "");
        if (nodes > Limits.TREE_NODES) {
            throw new InputException(
                    place,
                    "more values than the limit of " + Limits.TREE_NODES
                            + ", aliases expanded; put large matrices in files");
        }
        if (!(event instanceof AliasEvent)) {
            ((NodeEvent) event)
                    .getAnchor()
                    .ifPresent(anchor -> anchors.put(anchor.getValue(), new Anchored(node, nodes - before)));
        }
        return node;
    }

    private Node alias(AliasEvent alias, String place) {
        Anchored target = anchors.get(alias.getAlias().getValue());
        if (target == null) {
            throw new InputException(
                    place, "the alias " + Words.quote(alias.getAlias().getValue()) + " has no anchor before it");
        }
        if (++aliases > Limits.YAML_ALIASES) {
            throw new InputException(place, "more aliases than the limit of " + Limits.YAML_ALIASES);
        }
        nodes += target.size();
        return target.node();
    }

    private Node scalar(ScalarEvent scalar, String place, boolean item) {
        String advice = Text.encodingAdvice(scalar.getValue());
        if (!advice.isEmpty()) {
            throw new InputException(place, "this text holds bytes that are no characters" + advice);
        }
        boolean nothing = scalar.isPlain() && List.of("", "~", "null").contains(scalar.getValue());
        String doubt = continuation(scalar, item);
        return new Node(
                nothing ? null : doubt == null ? scalar.getValue() : new Node.Doubtful(scalar.getValue(), doubt),
                place,
                "");
    }

    /** Looks for joined items in a value of several lines. Quotes show that the user means it to be one. */
    private @Nullable String continuation(ScalarEvent scalar, boolean item) {
        Mark start = scalar.getStartMark().orElseThrow();
        int last = scalar.getEndMark().orElseThrow().getLine();
        if (last == start.getLine() || scalar.getValue().isEmpty() || scalar.isSQuoted() || scalar.isDQuoted()) {
            return null;
        }
        // A block after | or > begins on the next line, and its end is marked on the line after its last.
        int first = start.getLine() + (scalar.isPlain() ? 0 : 1);
        boolean endsInLine =
                scalar.isPlain() || scalar.getEndMark().orElseThrow().getColumn() > 0;
        List<String> own = new ArrayList<>(lines.subList(first, Math.min(lines.size(), last + (endsInLine ? 1 : 0))));
        if (scalar.isPlain()) {
            own.set(
                    own.size() - 1,
                    before(own.get(own.size() - 1), scalar.getEndMark().orElseThrow()));
            own.set(0, own.get(0).substring(before(own.get(0), start).length()));
        }
        return Continuation.check(own, item && scalar.isPlain(), line -> place(first + line));
    }

    /** The part of a line before a mark on it. */
    private static String before(String line, Mark mark) {
        int column = Math.min(mark.getColumn(), line.codePointCount(0, line.length()));
        return line.substring(0, line.offsetByCodePoints(0, column));
    }

    private List<Node> list(int depth, boolean dashed) {
        List<Node> items = new ArrayList<>();
        for (Event event = events.next(); !(event instanceof CollectionEndEvent); event = events.next()) {
            items.add(node(event, depth + 1, dashed));
        }
        return items;
    }

    private Map<String, Node> mapping(int depth) {
        Map<String, Node> entries = new LinkedHashMap<>();
        Map<String, Node> merged = new LinkedHashMap<>();
        for (Event event = events.next(); !(event instanceof CollectionEndEvent); event = events.next()) {
            Node key = node(event, depth + 1, false);
            String name = event instanceof ScalarEvent scalar ? scalar.getValue() : key.text();
            Node item = node(events.next(), depth + 1, false);
            if (name.equals("<<")) {
                merged.putAll(item.entries());
                continue;
            }
            Node earlier = entries.put(name, new Node(item.raw(), key.place(), ""));
            if (earlier != null) {
                throw key.error("duplicate key " + Words.quote(name) + ", first given at " + earlier.place());
            }
        }
        merged.putAll(entries);
        return merged;
    }

    private String place(Optional<Mark> mark) {
        return mark.map(at -> place(at.getLine())).orElse(source);
    }

    private String place(int line) {
        return numbered ? source + ":" + (line + 1) : source;
    }
}
