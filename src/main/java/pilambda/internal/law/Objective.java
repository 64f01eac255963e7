package pilambda.internal.law;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;

/**
 * A function of the control that is to be minimised within bounds. Its value and derivatives can be taken at any
 * control that is given as a graph.
 */
record Objective(Expr graph, Expr control, Expr low, Expr high) {
    /** Added to divisors to avoid 0/0. Its square still does not underflow in float32. */
    static final double TINY = 1e-18;

    Objective with(Expr input, Expr value) {
        return new Objective(Graphs.substitute(graph, Map.of(input, value)), control, low, high);
    }

    Objective plus(Expr term) {
        return new Objective(graph.plus(term), control, low, high);
    }

    Expr value(Expr at) {
        return placed(graph, at);
    }

    Expr slope(Expr at) {
        return placed(Derivative.gradient(graph, control), at);
    }

    /** The Hessian's diagonal, provided that the controls are not coupled. */
    Expr diagonal(Expr at) {
        return placed(Derivative.pullBack(slope(control), Expr.filled(control.size(), 1), control), at);
    }

    List<Expr> hessian(Expr at) {
        Expr slope = slope(control);
        return IntStream.range(0, control.size())
                .mapToObj(j -> placed(Derivative.gradient(slope.component(j), control), at))
                .toList();
    }

    private Expr placed(Expr function, Expr at) {
        return Graphs.substitute(function, Map.of(control, at));
    }
}
