package pilambda.internal.trajopt;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Kernel;
import pilambda.internal.formula.Program;

/**
 * A vector function F of some unknowns and some parameters, compiled with its first and second derivatives. The derivatives
 * come in two stages, so that all that does not depend on a direction is computed once for a point. Thread-safe.
 */
final class SmoothFunction {
    private final int size;
    private final int unknowns;
    private final int termCount;
    private final int operations;
    private final Program value;
    private final Program atPoint;
    private final Program along;

    SmoothFunction(Expr graph, Expr point, Expr parameters) {
        size = graph.size();
        unknowns = point.size();
        Expr weights = Expr.input(size);
        Expr direction = Expr.input(unknowns);
        Expr gradient = Derivative.pullBack(graph, weights, point);
        Expr both = Expr.concat(
                Derivative.pushForward(graph, direction, point), Derivative.pullBack(gradient, direction, point));
        List<Expr> terms = Graphs.frontier(both, direction);
        Expr packed =
                Expr.concat(Stream.concat(terms.stream(), Stream.of(Expr.ZERO)).toList());
        termCount = packed.size();
        Expr given = Expr.input(termCount);
        Map<Expr, Expr> unpacked = new HashMap<>();
        int at = 0;
        for (Expr term : terms) {
            unpacked.put(term, given.slice(at, term.size()));
            at += term.size();
        }
        Expr linear = Graphs.substitute(both, unpacked);
        operations = Graphs.order(List.of(linear)).stream().mapToInt(Expr::size).sum();
        value = new Program(List.of(point, parameters), List.of(graph));
        atPoint = new Program(List.of(point, parameters, weights), List.of(gradient, packed));
        along = new Program(List.of(direction, given), List.of(linear.slice(0, size), linear.slice(size, unknowns)));
    }

    int size() {
        return size;
    }

    /** Room for what {@link Evaluator#linearise} finds at one point. */
    Linearisation newLinearisation() {
        return new Linearisation(new double[unknowns], new double[termCount]);
    }

    /**
     * The function at one point, for some weights ω.
     *
     * @param gradient that of ω·F
     */
    record Linearisation(double[] gradient, double[] terms) {}

    /** It serves one thread at a time, and allocates nothing. */
    final class Evaluator {
        private final Kernel values = value.newKernel();
        private final Kernel first = atPoint.newKernel();
        private final Kernel second = along.newKernel();
        private final double[][] in = new double[3][];
        private final double[][] out = new double[2][];

        void value(double[] point, double[] parameters, double[] result) {
            in[0] = point;
            in[1] = parameters;
            out[0] = result;
            values.run(in, out);
        }

        void linearise(double[] point, double[] parameters, double[] weights, Linearisation result) {
            in[0] = point;
            in[1] = parameters;
            in[2] = weights;
            out[0] = result.gradient();
            out[1] = result.terms();
            first.run(in, out);
        }

        /** For a direction v, fills in the Jacobian of F times v, and the Hessian of ω·F times v. */
        void along(Linearisation at, double[] direction, double[] slope, double[] bend) {
            in[0] = direction;
            in[1] = at.terms();
            out[0] = slope;
            out[1] = bend;
            second.run(in, out);
        }
    }

    /** The numbers that are computed for each direction. */
    int operations() {
        return operations;
    }
}
