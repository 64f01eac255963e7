package pilambda.internal.legacy;

import java.util.Map;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;

/** What a block computes for one row of features, with its weights as constants. It needs neither the block nor DJL. */
record BlockGraph(Expr input, Expr output) {
    public Expr at(Expr features) {
        return Graphs.substitute(output, Map.of(input, features));
    }
}
