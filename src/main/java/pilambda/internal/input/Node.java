package pilambda.internal.input;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A value in a YAML or JSON document, with the place it came from. Immutable. */
public final class Node {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*+|\\.\\d+)([eE][-+]?\\d+)?");

    /** Text that may not be what its writer meant, with a warning that says why. */
    record Doubtful(String text, String warning) {
        @Override
        public String toString() {
            return text;
        }
    }

    /** Null, a String, a Doubtful one, a Boolean, a Number, a double[], a List of nodes, or a Map from names to nodes. */
    private final @Nullable Object value;

    private final String place;
    private final String path;

    Node(@Nullable Object value, String place, String path) {
        this.value = value;
        this.place = place;
        this.path = path;
    }

    /** A tree from strings, numbers, booleans, arrays of doubles, lists, maps and other nodes. */
    public static Node of(@Nullable Object value, String place) {
        if (value instanceof Node node) {
            return node;
        }
        if (value instanceof Map<?, ?> map) {
            Map<String, Node> entries = new LinkedHashMap<>();
            map.forEach((key, item) -> entries.put(String.valueOf(key), of(item, place)));
            return new Node(entries, place, "");
        }
        if (value instanceof double[][] rows) {
            return of(Arrays.asList(rows), place);
        }
        if (value instanceof List<?> list) {
            return new Node(list.stream().map(item -> of(item, place)).toList(), place, "");
        }
        return new Node(value, place, "");
    }

    /** A mapping from alternating keys and values, in order. Null values are left out. */
    public static Node mapping(@Nullable Object... pairs) {
        Map<String, Object> entries = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            if (pairs[i + 1] != null) {
                entries.put(String.valueOf(pairs[i]), pairs[i + 1]);
            }
        }
        return of(entries, "");
    }

    @Nullable
    Object raw() {
        return value;
    }

    /** The warnings about how this value, and those within it, were written. */
    public Stream<String> warnings() {
        if (value instanceof Doubtful doubtful) {
            return Stream.of(doubtful.warning());
        }
        Collection<?> parts =
                value instanceof Map<?, ?> map ? map.values() : value instanceof List<?> list ? list : List.of();
        return parts.stream().map(Node.class::cast).flatMap(Node::warnings);
    }

    /** File, line and key, for messages. */
    public String place() {
        return path.isEmpty() ? place : place + ": " + path;
    }

    public InputException error(String cause) {
        return new InputException(place(), cause);
    }

    /** Runs a step, and puts this node's place before any complaint about the input. */
    public <T> T placing(Supplier<T> step) {
        try {
            return step.get();
        } catch (InputException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    public boolean isPresent() {
        return value != null;
    }

    public boolean isMapping() {
        return value instanceof Map;
    }

    public boolean isNumber() {
        return value instanceof Number || (value instanceof String text && isNumber(text));
    }

    /** Whether the two hold the same values in the same order, wherever they came from. */
    public boolean isSameAs(Node other) {
        return Json.write(this).equals(Json.write(other));
    }

    public boolean isList() {
        return value instanceof List || value instanceof double[];
    }

    /** The entries of a mapping, in order. An absent node has none. */
    public Map<String, Node> entries() {
        Map<String, Node> entries = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, item) -> entries.put((String) key, child((String) key, (Node) item)));
        } else if (value != null) {
            throw error("expected keys and values, such as {key: value}, but found " + description());
        }
        return entries;
    }

    private Node child(String key, Node item) {
        String name = Words.printable(key);
        return new Node(
                item.value, item.place.isEmpty() ? place : item.place, path.isEmpty() ? name : path + "." + name);
    }

    /** The entry with this key, which may be absent. */
    public Node get(String key) {
        Object item = value instanceof Map<?, ?> map ? map.get(key) : entries().get(key);
        return child(key, item == null ? new Node(null, place, "") : (Node) item);
    }

    public Node require(String key) {
        Node item = get(key);
        if (!item.isPresent()) {
            throw error("'" + key + "' is missing");
        }
        return item;
    }

    /** This mapping, after checking that it has no other keys. */
    public Node allow(String... keys) {
        List<String> known = List.of(keys);
        entries().forEach((key, item) -> {
            if (!known.contains(key)) {
                String advice = key.contains(":") ? "; put a space after the colon" : Words.suggestion(key, known);
                throw new InputException(
                        item.place, "unknown key " + Words.quote(key) + (path.isEmpty() ? "" : " in " + path) + advice);
            }
        });
        return this;
    }

    /** A copy with one entry set, or removed if the item is absent. The key may be a dotted path. */
    public Node with(String key, Node item) {
        int dot = key.indexOf('.');
        String head = dot < 0 ? key : key.substring(0, dot);
        Map<String, Node> entries = entries();
        if (dot >= 0) {
            Node parent = get(head).isPresent() ? get(head) : new Node(null, item.place, head);
            entries.put(head, parent.with(key.substring(dot + 1), item));
        } else if (item.isPresent()) {
            entries.put(head, item);
        } else {
            entries.remove(head);
        }
        return new Node(entries, place, path);
    }

    /** Another value in this node's place. */
    public Node replacedBy(@Nullable Object other) {
        return new Node(of(other, place).value, place, path);
    }

    public List<Node> items() {
        if (value instanceof double[] numbers) {
            return Arrays.stream(numbers)
                    .mapToObj(number -> new Node(number, place, path))
                    .toList();
        }
        if (value instanceof List<?> list) {
            return list.stream()
                    .map(Node.class::cast)
                    .map(item -> new Node(item.value, item.place.isEmpty() ? place : item.place, path))
                    .toList();
        }
        throw error("expected a list, such as [1, 2], but found " + description());
    }

    public String text() {
        if (value == null || isMapping() || isList()) {
            throw error("expected a single value, but found " + description());
        }
        return value.toString();
    }

    public String text(String otherwise) {
        return isPresent() ? text() : otherwise;
    }

    /** The constant of an enum whose name, in lower case, is this text. */
    public <T extends Enum<T>> T choice(Class<T> type, T otherwise) {
        if (!isPresent()) {
            return otherwise;
        }
        List<String> names =
                Arrays.stream(type.getEnumConstants()).map(Node::word).toList();
        int at = names.indexOf(text().strip().toLowerCase(Locale.ROOT));
        if (at < 0) {
            throw error("unknown choice " + Words.quote(text()) + Words.suggestion(text(), names));
        }
        return type.getEnumConstants()[at];
    }

    /** How an enum constant is spelt in a file. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    public boolean flag(boolean otherwise) {
        return switch (text(String.valueOf(otherwise)).strip().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw error("expected true or false, but found " + description());
        };
    }

    /** The number, which may be NaN or infinite if written so. */
    public double number() {
        if (value instanceof Number number) {
            return number.doubleValue();
        }
        String text = Text.plain(text()).strip();
        if (!isNumber(text) && !List.of("NaN", "Infinity", "-Infinity").contains(text)) {
            throw error("expected a number, but found " + description());
        }
        return Double.parseDouble(text);
    }

    /** The number, which must lie between the limits. */
    public double number(double least, double most) {
        double number = number();
        if (!(number >= least && number <= most)) {
            throw error("must be between " + Words.number(least) + " and " + Words.number(most) + ", but is " + text());
        }
        return number;
    }

    public double number(double least, double most, double otherwise) {
        return isPresent() ? number(least, most) : otherwise;
    }

    public int whole(int least, int most) {
        double number = number(least, most);
        if (number != Math.rint(number)) {
            throw error("expected a whole number, but found " + text());
        }
        return (int) number;
    }

    public int whole(int least, int most, int otherwise) {
        return isPresent() ? whole(least, most) : otherwise;
    }

    public double[] numbers() {
        return value instanceof double[] numbers
                ? numbers
                : items().stream().mapToDouble(Node::number).toArray();
    }

    /** A list of exactly this many finite numbers. */
    public double[] numbers(int count) {
        double[] numbers = numbers();
        if (numbers.length != count || !Arrays.stream(numbers).allMatch(Double::isFinite)) {
            throw error("expected " + Words.count(count, "finite number"));
        }
        return numbers;
    }

    /** Whether the text is a plain decimal number. */
    public static boolean isNumber(String text) {
        return text.length() < 400 && NUMBER.matcher(text).matches();
    }

    private String description() {
        return value == null ? "nothing" : isMapping() ? "keys and values" : isList() ? "a list" : Words.quote(text());
    }

    /** The value on one line, in YAML's flow style and without quotes: for labels, not for reading back. */
    @Override
    public String toString() {
        if (isMapping()) {
            return entries().entrySet().stream()
                    .map(entry -> entry.getKey() + ": " + entry.getValue())
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        return isList() ? items().toString() : text("");
    }
}
