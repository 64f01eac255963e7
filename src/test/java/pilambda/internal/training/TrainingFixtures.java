package pilambda.internal.training;

import java.util.Collections;
import java.util.List;
import pilambda.Fixtures;
import pilambda.internal.config.Configuration;
import pilambda.internal.formula.Expr;
import pilambda.internal.model.Iteration;
import pilambda.internal.policy.Policy;
import pilambda.internal.value.BlockGraph;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;
import pilambda.internal.value.Trace;

/** The problem ẋ = u with the cost x² + u², on which the network k·x² has the law u = −kx and the cost (1 + k²)/(2k)·x². */
final class TrainingFixtures {
    private TrainingFixtures() {}

    static TrainingTask task(String... changes) {
        Configuration configuration = Fixtures.configure(
                Fixtures.scalar("u", "x^2 + u^2", "{}") + "network: {type: quadratic}\ntraining: {optimizer: soap}\n",
                changes);
        return Fixtures.task(configuration, 0);
    }

    static FittedNetwork network(TrainingTask task, double gain) {
        Normalisation scaling = Normalisation.of(task.analysed().problem(), new double[] {1});
        Expr x = Expr.input(1);
        return new FittedNetwork(
                task.recipe().network(scaling, true),
                new double[] {gain},
                new double[0],
                Trace.of(List.of(new BlockGraph(x, x.square().times(gain)))));
    }

    static Policy policy(TrainingTask task, double gain) {
        return Policy.of(task.analysed(), network(task, gain).compiled());
    }

    /** The state after some iterations, in which the network with this gain is both the latest and the best. */
    static TrainingState state(TrainingTask task, double gain, int iterations, ConvergenceState convergence) {
        Scorer scorer = new Scorer(task, Fixtures.WORKERS);
        FittedNetwork network = network(task, gain);
        return new TrainingState(
                new TrainingState.Current(network, true, new double[1]),
                new TrainingState.Standing(
                        scorer.score(policy(task, 3), 0),
                        new TrainingState.Best(network, scorer.score(policy(task, gain), 0))),
                convergence,
                TrainingState.Carryover.NONE,
                Collections.nCopies(
                        iterations + 1,
                        new Iteration(0, 0, new Iteration.Work(0, 0, 0), new Iteration.Figures(0, 0, 1, 0.1), false)));
    }

    static ConvergenceState atLevel(int level, double damping) {
        return new ConvergenceState(level, damping, 0, Double.MAX_VALUE, Double.MAX_VALUE, false);
    }
}
