package pilambda.internal.analysis;

import java.util.List;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;

/** A goal that is described by graphs of the point: a steady state that moves with the inputs, or a whole set of steady states. */
public final class GraphGoal implements Goal {
    private final Expr state;
    private final Expr value;
    private final Expr distance;
    private final Expr localValue;
    private final ThreadLocal<Program.Caller> steady;
    private final ThreadLocal<Program.Caller> distances;
    private final ThreadLocal<Program.Caller> localValues;

    public GraphGoal(Expr point, Expr state, Expr value, Expr distance, Expr localValue) {
        this.state = state;
        this.value = value;
        this.distance = distance;
        this.localValue = localValue;
        steady = Program.onDemand(List.of(point), () -> List.of(state, value));
        distances = Program.onDemand(List.of(point), () -> List.of(distance));
        localValues = Program.onDemand(List.of(point), () -> List.of(localValue));
    }

    @Override
    public Expr state() {
        return state;
    }

    @Override
    public double[] state(double[] point) {
        return steady.get().call(point)[0];
    }

    public Expr value() {
        return value;
    }

    @Override
    public double value(double[] point) {
        return steady.get().call(point)[1][0];
    }

    public Expr distance() {
        return distance;
    }

    @Override
    public double distance(double[] point) {
        return distances.get().call(point)[0][0];
    }

    public Expr localValue() {
        return localValue;
    }

    @Override
    public double localValue(double[] point) {
        return localValues.get().call(point)[0][0];
    }
}
