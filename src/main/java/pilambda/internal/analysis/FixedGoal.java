package pilambda.internal.analysis;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import pilambda.internal.formula.Expr;
import pilambda.internal.problem.Axis;
import pilambda.internal.riccati.Equilibrium;

/** A goal that is one steady state, or a few that are equally good. The best comes first. */
public record FixedGoal(List<Axis> states, List<Equilibrium> equilibria) implements Goal {
    @Override
    public Expr state() {
        return Expr.constant(equilibria.get(0).state());
    }

    @Override
    public double[] state(double[] point) {
        return equilibria.get(0).state();
    }

    @Override
    public double value(double[] point) {
        return equilibria.get(0).value();
    }

    @Override
    public double distance(double[] point) {
        double least = Double.POSITIVE_INFINITY;
        for (Equilibrium equilibrium : equilibria) {
            least = Math.min(least, equilibrium.distance(states, point));
        }
        return least;
    }

    @Override
    public double localValue(double[] point) {
        return Collections.min(equilibria, Comparator.comparingDouble(one -> one.distance(states, point)))
                .localValue(states, point);
    }
}
