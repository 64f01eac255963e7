package pilambda.internal.training;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.ClosedLoop;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Smoothing;
import pilambda.internal.controller.CompiledValue;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueAnsatz;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;

/** The policy that iteration starts from: a warm start's, the user's formula, or that of the Riccati value. */
final class InitialPolicy {
    private final TrainingTask task;
    private final ClosedLoop greedy;
    private final ValueFunction value;

    InitialPolicy(TrainingTask task, ClosedLoop greedy) {
        this.task = task;
        this.greedy = greedy;
        Expr point = task.problem().point();
        FittedNetwork earlier = task.warmStart();
        value = new CompiledValue(
                point,
                earlier == null
                        ? ValueAnsatz.start(
                                task.plant(), task.settings().start().riccati())
                        : Graphs.substitute(
                                earlier.network().value(earlier.weights()),
                                Map.of(earlier.network().plant().problem().point(), point)));
    }

    /** Whether the starting value says anything about the cost to go. */
    static boolean hasEstimate(TrainingTask task) {
        return task.warmStart() != null
                || (task.settings().start().riccati() && task.plant().analysis().lqr() != null);
    }

    Policy policy(double smoothing) {
        Expr formula = task.settings().start().formula();
        return formula != null && task.warmStart() == null
                ? Policy.of(ClosedLoop.fixed(task.plant(), formula), value)
                : Smoothing.of(Policy.of(greedy, value), smoothing);
    }

    /** A warm start's weights in this problem's network, if the two have the same form. Otherwise it gives only the first policy. */
    @Nullable
    FittedNetwork carried() {
        FittedNetwork earlier = task.warmStart();
        if (earlier == null || !earlier.network().architecture().equals(task.architecture())) {
            return null;
        }
        Network old = earlier.network();
        Network network = new Network(
                task.plant(),
                task.architecture(),
                old.normalisation(),
                task.settings().start().riccati());
        boolean alike = old.riccati() == network.riccati()
                && old.plant().termination().hasGoal()
                        == task.plant().termination().hasGoal()
                && earlier.weights().length == network.layout().count();
        return alike ? new FittedNetwork(network, earlier.weights()) : null;
    }
}
