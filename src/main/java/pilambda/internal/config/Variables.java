package pilambda.internal.config;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Formula;
import pilambda.internal.formula.Scope;
import pilambda.internal.formula.Term;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Text;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;

/** The states, inputs, controls or noises of a problem, as declared: scalars and vectors, laid out one after another. */
record Variables(List<Group> groups, List<Axis> axes) {
    /** A declared name, whose components start at {@code from}. */
    record Group(String name, int from, int size, Node place) {}

    private static final Pattern OPEN = Pattern.compile("(?i)[-+]?(\\.?inf|infinity|∞)");

    /** What a section declares. */
    enum Kind {
        STATES,
        INPUTS,
        CONTROLS,
        NOISES
    }

    /** A state with no range is given one about its start: from 0 to twice the start, or from −1 to 1 if that is 0. */
    static Node withRanges(Node states, Node start, Scope constants) {
        Map<String, Node> entries = states.entries();
        entries.replaceAll((name, spec) -> {
            if (spec.get("range").isPresent()
                    || !start.get(name).isPresent()
                    || spec.get("periodic").flag(false)) {
                return spec;
            }
            double[] at = constant(start.get(name), constants, size(spec, constants));
            DoubleFunction<List<String>> side = sign -> Arrays.stream(at)
                    .mapToObj(value -> String.valueOf(value + sign * Vectors.positiveOr(Math.abs(value), 1)))
                    .toList();
            return spec.with("range", spec.replacedBy(List.of(side.apply(-1), side.apply(1))));
        });
        return states.replacedBy(entries);
    }

    private static int size(Node spec, Scope constants) {
        Node size = spec.get("size");
        return size.isPresent() ? size.replacedBy(number(size, constants)).whole(1, Limits.DIMENSION) : 1;
    }

    static Variables read(Node section, Scope constants, Kind kind) {
        boolean ranged = kind == Kind.STATES || kind == Kind.INPUTS;
        List<Group> groups = new ArrayList<>();
        List<Axis> axes = new ArrayList<>();
        section.entries().forEach((name, spec) -> {
            spec.allow(
                    switch (kind) {
                        case STATES -> new String[] {"range", "size", "periodic"};
                        case INPUTS -> new String[] {"range", "size", "periodic", "default"};
                        case CONTROLS -> new String[] {"bounds", "size"};
                        case NOISES -> new String[] {"size"};
                    });
            boolean vector = spec.get("size").isPresent();
            int size = size(spec, constants);
            if (axes.size() + size > Limits.DIMENSION) {
                throw spec.error("more components than the limit of " + Limits.DIMENSION);
            }
            double[][] limits = limits(ranged ? spec.require("range") : spec.get("bounds"), constants, size, ranged);
            groups.add(new Group(name, axes.size(), size, spec));
            for (int i = 0; i < size; i++) {
                axes.add(new Axis(
                        vector ? name + (i + 1) : name,
                        limits[0][i],
                        limits[1][i],
                        spec.get("periodic").flag(false)));
            }
        });
        if (axes.isEmpty() && (kind == Kind.STATES || kind == Kind.CONTROLS)) {
            throw section.error("at least one is needed");
        }
        return new Variables(groups, axes);
    }

    private static double[][] limits(Node node, Scope constants, int size, boolean finite) {
        if (node.isPresent() && node.items().size() != 2) {
            throw node.error("expected [low, high]");
        }
        double[][] limits = new double[2][];
        for (int side = 0; side < 2; side++) {
            Node end = node.isPresent() ? node.items().get(side) : node;
            String text = end.isList()
                    ? ""
                    : Text.plain(end.text(side == 0 ? "-inf" : "inf")).strip();
            boolean open = OPEN.matcher(text).matches();
            if (open && finite) {
                throw node.error("a range must be finite");
            }
            limits[side] = open
                    ? Expr.filled(size, text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY)
                            .data()
                    : constant(end, constants, size);
        }
        for (int i = 0; i < size; i++) {
            if (!(limits[0][i] < limits[1][i]) || (finite && Double.isInfinite(limits[1][i] - limits[0][i]))) {
                throw node.error("the " + (finite ? "range is " : "bounds are ")
                        + (limits[0][i] > limits[1][i] ? "reversed" : "empty or too wide") + ": "
                        + Words.number(limits[0][i]) + " must be below " + Words.number(limits[1][i]));
            }
        }
        return limits;
    }

    /** A formula, or a list with one for each component. */
    static Expr vector(Node node, Scope scope, int size) {
        if (!node.isList()) {
            return Formula.parse(node, scope, size);
        }
        if (node.items().size() != size) {
            throw node.error("shapes do not match: expected " + Words.count(size, "formula") + ", but the list has "
                    + node.items().size());
        }
        return Expr.concat(
                node.items().stream().map(item -> Formula.parse(item, scope, 1)).toList());
    }

    static double[] constant(Node node, Scope scope, int size) {
        Expr value = vector(node, scope, size);
        if (!value.isConstant()) {
            throw node.error("must be a constant");
        }
        return value.data();
    }

    static double number(Node node, Scope scope) {
        return constant(node, scope, 1)[0];
    }

    /** Puts the names in scope, as parts of an input. Formulas see an angle inside its range. */
    void define(Scope scope, Expr input, int from) {
        for (Group group : groups) {
            Expr value = input.slice(from + group.from(), group.size());
            scope.define(
                    group.name(),
                    Term.of(Axis.wrap(axes.subList(group.from(), group.from() + group.size()), value)),
                    group.place());
        }
    }

    /** Each input's default, or NaN where it has none. */
    double[] defaults(Scope constants) {
        double[] values = Vectors.of(axes.size(), unused -> Double.NaN);
        for (Group group : groups.stream()
                .filter(one -> one.place().get("default").isPresent())
                .toList()) {
            Node node = group.place().get("default");
            System.arraycopy(constant(node, constants, group.size()), 0, values, group.from(), group.size());
            if (IntStream.range(group.from(), group.from() + group.size())
                    .anyMatch(i -> !axes.get(i).periodic() && axes.get(i).clip(values[i]) != values[i])) {
                throw node.error("the default is outside the range");
            }
        }
        return values;
    }

    List<String> names() {
        return groups.stream().map(Group::name).toList();
    }

    /** A section with one formula for each name, as one vector. */
    Expr formulas(Node section, Scope scope) {
        section.allow(names().toArray(String[]::new));
        return Expr.concat(groups.stream()
                .map(group -> vector(section.require(group.name()), scope, group.size()))
                .toList());
    }

    /** The values that a section gives to whole names or to single components, and NaN for the rest. */
    double[] values(Node section, Scope scope) {
        double[] values = Vectors.of(
                axes.size(),
                i -> section.get(axes.get(i).name()).isPresent()
                        ? number(section.get(axes.get(i).name()), scope)
                        : Double.NaN);
        groups.stream()
                .filter(group -> section.get(group.name()).isPresent())
                .forEach(group -> System.arraycopy(
                        constant(section.get(group.name()), scope, group.size()),
                        0,
                        values,
                        group.from(),
                        group.size()));
        return values;
    }
}
