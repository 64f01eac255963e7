package pilambda.internal.training;

import java.util.Collections;
import java.util.List;
import pilambda.Fixtures;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.config.Configuration;
import pilambda.internal.controller.Frame;
import pilambda.internal.controller.Network;

/** The problem ẋ = u with the cost x² + u², on which the network k·x² has the law u = −kx and the cost (1 + k²)/(2k)·x². */
final class TrainingFixtures {
    private TrainingFixtures() {}

    static Job task(String... changes) {
        Configuration configuration = Fixtures.configure(
                Fixtures.scalar("u", "x^2 + u^2", "{}") + "network: {type: quadratic}\ntraining: {optimizer: soap}\n",
                changes);
        return new Job(configuration.analyse(), configuration.architecture(), configuration.settings(), 0, null, null);
    }

    static Iterate network(Job task, double gain) {
        Frame scaling = Frame.of(task.plant().problem(), new double[] {1});
        return new Iterate(new Network(task.plant(), task.architecture(), scaling, true), new double[] {gain});
    }

    static Policy policy(Job task, double gain) {
        return Policy.of(task.plant(), network(task, gain).frozen());
    }

    /** The state after some iterations, in which the network with this gain is both the latest and the best. */
    static State state(Job task, double gain, int iterations, Course convergence) {
        Safeguard safeguard = new Safeguard(task, Fixtures.WORKERS);
        Iterate network = network(task, gain);
        return new State(
                network,
                true,
                new State.Best(network, safeguard.judge(policy(task, gain))),
                safeguard.judge(policy(task, 3)),
                convergence,
                new double[1],
                new double[0][],
                List.of(),
                new double[0],
                Collections.nCopies(iterations + 1, new Iteration(0, 0, 0, 0, 0, 0, 1, 0.1, 0, false)));
    }

    static Course atLevel(int level, double damping) {
        return new Course(level, damping, 0, Double.MAX_VALUE, Double.MAX_VALUE, false);
    }
}
