package pilambda.internal.formula;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Rounds the kinks and the jumps of a formula, so that Newton's method can work on it. Each is rounded over a width that is one
 * common share of the spread of its own argument. For example, |a| becomes √(a² + width²).
 */
public final class Kinks {
    private static final Set<Op> KINKED = EnumSet.of(Op.ABS, Op.SIGN, Op.MIN, Op.MAX, Op.SELECT);

    /** Two branches meet if what is left between them is below this share of their difference, which is rounding. */
    private static final double MEETING = 1e-9;

    /** About the largest share that is asked for. At this one, kinks and jumps have the same width. */
    private static final double WIDEST = 0.05;

    private final Expr share;
    private final Set<Expr> moving;
    private final Map<Expr, Expr> copies = new HashMap<>();

    /** The nodes whose value is the truth of a comparison, 0 or 1. Once rounded, they take the values between too. */
    private final Set<Expr> truths = new HashSet<>();

    private final Map<Expr, Expr> spreads = new LinkedHashMap<>();

    /** Measures each component of a graph over typical values of its inputs. */
    public interface Sizes {
        double[] spreads(Expr graph);

        /** The largest magnitudes. */
        double[] largest(Expr graph);
    }

    private Kinks(Expr share, Set<Expr> moving) {
        this.share = share;
        this.moving = moving;
    }

    /**
     * The graph with each kink rounded, if the unknowns can move across it. One that only the time crosses is left as it is.
     *
     * @param share a graph for the share of the spread that a kink is rounded over
     */
    public static Expr rounded(Expr written, Expr unknowns, Expr share, Sizes sizes) {
        Expr graph = withHinges(written, unknowns, sizes);
        List<Expr> order = Graphs.order(List.of(graph));
        Kinks kinks = new Kinks(share, Graphs.dependents(order, unknowns));
        List<Expr> found = order.stream().filter(kinks::isKink).toList();
        if (found.isEmpty()) {
            return graph;
        }
        Expr all = Expr.constant(
                sizes.spreads(Expr.concat(found.stream().map(Kinks::argument).toList())));
        int at = 0;
        for (Expr kink : found) {
            int size = argument(kink).size();
            kinks.spreads.put(kink, all.slice(at, size));
            at += size;
        }
        order.forEach(kinks::copy);
        return requireNonNull(kinks.copies.get(graph));
    }

    /**
     * Writes each {@code where} whose branches differ by k times its argument z as the second branch plus k·max(z, 0). That stays convex
     * or concave when it is rounded. A blend of the two branches would not, and Newton's method stalls in its dents.
     */
    private static Expr withHinges(Expr graph, Expr unknowns, Sizes sizes) {
        Expr direction = Expr.constant(IntStream.range(0, unknowns.size())
                .mapToDouble(i -> Math.sqrt(i + Math.PI))
                .toArray());
        List<Expr> order = Graphs.order(List.of(graph));
        Set<Expr> moving = Graphs.dependents(order, unknowns);
        Map<Expr, Expr> copies = new HashMap<>();
        for (Expr node : order) {
            Expr copy = node.rebuilt(node.args().stream().map(copies::get).toList());
            if (copy.op() == Op.SELECT
                    && isComparison(copy.arg(0))
                    && moving.contains(node.arg(0))
                    && copy.arg(0).size() == copy.size()) {
                Expr z = copy.arg(0).arg(0).times(copy.arg(0).arg(1).is(1) ? 1 : -1);
                Expr gap = copy.arg(1).minus(copy.arg(2));
                Expr k = Derivative.pushForward(gap, direction, unknowns)
                        .divide(Derivative.pushForward(z, direction, unknowns));
                double[] left = sizes.largest(
                        Expr.concat(gap.minus(k.times(z)).abs().sum(), gap.abs().sum()));
                copy = left[0] <= MEETING * left[1] ? copy.arg(2).plus(k.times(z.max(Expr.ZERO))) : copy;
            }
            copies.put(node, copy);
        }
        return requireNonNull(copies.get(graph));
    }

    private static boolean isComparison(Expr node) {
        return node.op() == Op.SELECT
                && ((node.arg(1).is(0) && node.arg(2).is(1))
                        || (node.arg(1).is(1) && node.arg(2).is(0)));
    }

    /** A guard that {@link Branch} has put in is no kink of the user's, and neither is a limit at infinity. */
    private boolean isKink(Expr node) {
        return KINKED.contains(node.op())
                && moving.contains(node.op() == Op.SELECT ? node.arg(0) : node)
                && !node.args().contains(Branch.HARMLESS)
                && node.args().stream()
                        .flatMapToDouble(arg -> Arrays.stream(arg.data()))
                        .allMatch(Double::isFinite);
    }

    /** What changes its sign at the kink. */
    private static Expr argument(Expr node) {
        return node.op() == Op.MIN || node.op() == Op.MAX ? node.arg(0).minus(node.arg(1)) : node.arg(0);
    }

    private void copy(Expr node) {
        Expr plain = node.rebuilt(node.args().stream().map(copies::get).toList());
        Expr spread = spreads.get(node);
        if (isTruth(node)) {
            truths.add(node);
        }
        copies.put(
                node,
                spread == null || plain.op() != node.op()
                        ? plain
                        : rounded(plain, spread.times(share), truths.contains(node.arg(0))));
    }

    private boolean isTruth(Expr node) {
        return switch (node.op()) {
            case SELECT -> isComparison(node);
            case MULTIPLY, MIN, SLICE, CONCAT -> truths.containsAll(node.args());
            default -> false;
        };
    }

    private Expr rounded(Expr node, Expr width, boolean onTruth) {
        Expr a = argument(node);
        // A trajectory may rest on a kink and pay its width all the while, so that must shrink faster than the width of
        // a jump.
        Expr narrow = node.op() == Op.SIGN
                ? width
                : width.times(share.times(1 / WIDEST).apply(Op.SQRT));
        Expr size = a.square().plus(narrow.square()).apply(Op.SQRT);
        return switch (node.op()) {
            case ABS -> size;
            case SIGN -> a.divide(size);
            case MAX -> node.arg(0).plus(node.arg(1)).plus(size).times(0.5);
            case MIN -> node.arg(0).plus(node.arg(1)).minus(size).times(0.5);
            default -> blend(onTruth ? a : step(a.divide(width)), node.arg(1), node.arg(2));
        };
    }

    /** Rises from 0 at −1 to 1 at 1 with two continuous derivatives, so beyond the width only one branch counts. */
    private static Expr step(Expr z) {
        Expr s = z.clip(Expr.constant(-1), Expr.ONE);
        return s.times(s.square().times(s.square().times(3).plus(-10)).plus(15))
                .times(1.0 / 16)
                .plus(0.5);
    }

    private static Expr blend(Expr weight, Expr then, Expr otherwise) {
        return weight.times(then).plus(Expr.ONE.minus(weight).times(otherwise));
    }
}
