package pilambda.internal.input;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import pilambda.internal.input.Table.Column;

/** Matches the cells of a table's header to the columns that are wanted. */
final class Header {
    /** A name, perhaps with an index, and then a unit: {@code v (m/s)}, {@code x[2] [m]}, {@code t/s} or {@code v in m/s}. */
    private static final Pattern WITH_UNIT = Pattern.compile("([^\\s(\\[{/,]++(?:\\[\\d++]|\\(\\d++\\))?+)"
            + "(?:\\s*+[(\\[{]([^,;|\t]*)[)\\]}]|\\s*+[/,#]([^,;|\t]++)|\\s++in\\s([^,;|\t]++))");

    private static final Pattern DEGREES = Pattern.compile("(?i)[(\\[]?(?:deg|degrees?|°)(?:[/)\\]].*)?");

    /** A warning names this many columns, which is all of them in any table that a person reads. */
    private static final int MOST_NAMED = 50;

    private final List<String> cells;
    private final List<Column> wanted;
    private final Set<String> known = new HashSet<>();

    /** The cells by their text, by their name without a unit, and by that name's {@link #key}. */
    private final Map<String, List<Integer>> byText = new HashMap<>();

    private final Map<String, List<Integer>> byName = new HashMap<>();
    private final Map<String, List<Integer>> byKey = new HashMap<>();

    /** @param others names that belong to other columns, which are neither read nor reported */
    Header(List<String> cells, List<Column> wanted, Collection<String> others) {
        this.cells = cells;
        this.wanted = wanted;
        wanted.forEach(column -> known.add(column.name()));
        known.addAll(others);
        for (int at = 0; at < cells.size(); at++) {
            String name = name(cells.get(at));
            byText.computeIfAbsent(cells.get(at), unused -> new ArrayList<>()).add(at);
            byName.computeIfAbsent(name, unused -> new ArrayList<>()).add(at);
            if (!known.contains(name)) {
                byKey.computeIfAbsent(key(name), unused -> new ArrayList<>()).add(at);
            }
        }
    }

    /** The cells of a header. Where blanks separate them, a unit in brackets stays with the name before it. */
    static List<String> joinUnits(List<String> words) {
        List<String> cells = new ArrayList<>();
        for (String word : words) {
            if (!cells.isEmpty() && word.matches("\\(.*\\)|\\[.*]")) {
                cells.set(cells.size() - 1, cells.get(cells.size() - 1) + " " + word);
            } else {
                cells.add(word);
            }
        }
        return cells;
    }

    /** A cell without its unit. In {@code v/top}, what follows the bar is no unit if it is a name of the problem. */
    private String name(String cell) {
        Matcher parts = WITH_UNIT.matcher(cell);
        return parts.matches() && !(parts.group(3) != null && known.contains(unit(cell))) ? parts.group(1) : cell;
    }

    private static String unit(String cell) {
        Matcher parts = WITH_UNIT.matcher(cell);
        return !parts.matches()
                ? ""
                : parts.group(parts.group(2) != null ? 2 : parts.group(3) != null ? 3 : 4)
                        .strip();
    }

    /** What spellings of one name have in common, such as {@code X[1]}, {@code x(1)} and {@code x1}. */
    private static String key(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFKC)
                .replaceAll("[\\[\\]()']", "")
                .toLowerCase(Locale.ROOT);
    }

    /** The cells that name a column most closely: its very name wins over one with a unit, an alias or another spelling. */
    private List<Integer> candidates(Column column) {
        String alias = known.contains(column.alias()) ? "" : column.alias();
        List<List<Integer>> ranked = new ArrayList<>();
        ranked.add(byText.getOrDefault(column.name(), List.of()));
        ranked.add(byName.getOrDefault(column.name(), List.of()));
        if (!alias.isEmpty()) {
            ranked.add(byName.getOrDefault(alias, List.of()));
            ranked.add(byKey.getOrDefault(key(alias), List.of()));
        }
        ranked.add(byKey.getOrDefault(key(column.name()), List.of()));
        return ranked.stream().filter(found -> !found.isEmpty()).findFirst().orElse(List.of());
    }

    List<String> cells() {
        return cells;
    }

    /** How many of the wanted columns it names. */
    long found() {
        return wanted.stream().filter(column -> !candidates(column).isEmpty()).count();
    }

    /** The required columns that it does not name. */
    List<String> missing() {
        return wanted.stream()
                .filter(column -> column.isRequired() && candidates(column).isEmpty())
                .map(Column::name)
                .toList();
    }

    /** Where each wanted column is, or −1. Refuses a column that two cells name, and a cell that fits two columns. */
    int[] positions() {
        Map<Integer, String> taken = new HashMap<>();
        int[] positions = new int[wanted.size()];
        for (int k = 0; k < positions.length; k++) {
            String name = wanted.get(k).name();
            List<Integer> found = candidates(wanted.get(k));
            if (found.size() > 1) {
                throw new InputException("columns " + (found.get(0) + 1) + " and " + (found.get(1) + 1)
                        + " are both named " + Words.quote(name));
            }
            positions[k] = found.isEmpty() ? -1 : found.get(0);
            String rival = found.isEmpty() ? null : taken.put(positions[k], name);
            if (rival != null) {
                throw new InputException("the column " + Words.quote(cells.get(positions[k])) + " may be "
                        + Words.quote(rival) + " or " + Words.quote(name) + "; give it one of these names exactly");
            }
        }
        return positions;
    }

    /**
     * Names the columns that match nothing, the defaults that stand in for missing ones, and angles in degrees.
     *
     * @param units the cells of a row of units; empty if there is none
     */
    List<String> warnings(int[] positions, List<String> units) {
        List<String> warnings = new ArrayList<>();
        List<Column> absent = IntStream.range(0, positions.length)
                .filter(k -> positions[k] < 0)
                .mapToObj(wanted::get)
                .toList();
        List<String> unknown = unknown(positions);
        if (!unknown.isEmpty()) {
            warnings.add(ignored(unknown, absent.stream().map(Column::name).toList()));
        }
        List<String> defaults = absent.stream()
                .filter(Column::isDefault)
                .map(column -> column.name() + "=" + Words.number(column.otherwise(), 7))
                .toList();
        if (!defaults.isEmpty()) {
            warnings.add("an input that has no column takes its default: " + Words.shortList(defaults, MOST_NAMED));
        }
        Arrays.stream(positions)
                .filter(at -> at >= 0
                        && DEGREES.matcher(units.isEmpty() ? unit(cells.get(at)) : units.get(at))
                                .matches())
                .limit(MOST_NAMED)
                .forEach(
                        at -> warnings.add(
                                "the column " + Words.quote(cells.get(at))
                                        + " is in degrees and is read as it stands, since no unit is converted; sin and cos take radians"));
        return warnings;
    }

    /** A column with no name, such as pandas' index, is not worth a warning. */
    private List<String> unknown(int[] positions) {
        Set<Integer> used = new HashSet<>(Arrays.stream(positions).boxed().toList());
        Set<String> read = new HashSet<>(wanted.stream().map(Column::name).toList());
        return IntStream.range(0, cells.size())
                .filter(at -> !used.contains(at))
                .mapToObj(cells::get)
                .filter(cell -> !cell.isEmpty() && (!known.contains(name(cell)) || read.contains(name(cell))))
                .toList();
    }

    private String ignored(List<String> unknown, List<String> absent) {
        String advice = unknown.stream()
                .limit(MOST_NAMED)
                .flatMap(cell -> Words.closest(name(cell), absent).stream())
                .findFirst()
                .map(name -> "; did you mean " + Words.quote(name) + "?")
                .orElse("");
        String names = Words.shortList(unknown.stream().map(Words::quote).toList(), MOST_NAMED);
        return (unknown.size() == 1
                        ? "the column " + names + " matches nothing that is read here, and is ignored"
                        : "the columns " + names + " match nothing that is read here, and are ignored")
                + advice;
    }
}
