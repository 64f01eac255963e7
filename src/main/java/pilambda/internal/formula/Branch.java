package pilambda.internal.formula;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keeps the branch of a choice that is not taken from spoiling the result. Its value is never used, but a derivative
 * multiplies its slope by 0, and 0 times NaN is NaN. So wherever it is not taken, each operation in it that has a limited
 * domain or can overflow gets a harmless argument.
 */
final class Branch {
    /** Inside the domain of every function. */
    static final Expr HARMLESS = Expr.constant(0.5);

    private static final Set<Op> RISKY = EnumSet.of(
            Op.DIVIDE, Op.POWER, Op.ATAN2, Op.TAN, Op.ASIN, Op.ACOS, Op.SINH, Op.COSH, Op.EXP, Op.LOG, Op.SQRT);

    private Branch() {}

    /** The first value where the truth is 1, and the second where it is 0. */
    static Expr choose(Expr truth, Expr then, Expr otherwise) {
        // The divisions within a solve need guards too.
        List<Expr> branches = Graphs.writtenOut(List.of(then, otherwise));
        return truth.ifPositive(guarded(branches.get(0), truth), guarded(branches.get(1), Expr.ONE.minus(truth)));
    }

    /** Components line up with those of the condition only until an operation mixes them. Below that, any being taken counts. */
    private static Expr guarded(Expr branch, Expr taken) {
        List<Expr> order = Graphs.order(List.of(branch));
        Expr any = taken.sum();
        Map<Expr, Expr> mixed = new HashMap<>();
        order.forEach(node -> mixed.put(node, rebuilt(node, mixed, any)));
        if (taken.size() == 1) {
            return requireNonNull(mixed.get(branch));
        }
        Map<Expr, Expr> aligned = new HashMap<>();
        for (Expr node : order) {
            boolean linesUp = node.op().isElementwise() && (node.size() == 1 || node.size() == taken.size());
            aligned.put(node, linesUp ? rebuilt(node, aligned, taken) : requireNonNull(mixed.get(node)));
        }
        return requireNonNull(aligned.get(branch));
    }

    private static Expr rebuilt(Expr node, Map<Expr, Expr> copies, Expr taken) {
        List<Expr> args = new ArrayList<>(node.args().stream().map(copies::get).toList());
        for (int k = node.op() == Op.DIVIDE ? 1 : 0; RISKY.contains(node.op()) && k < args.size(); k++) {
            args.set(k, args.get(k).isConstant() ? args.get(k) : taken.ifPositive(args.get(k), HARMLESS));
        }
        return node.rebuilt(args);
    }
}
