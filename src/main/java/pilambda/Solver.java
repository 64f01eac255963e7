package pilambda;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Configuration;
import pilambda.internal.input.Node;
import pilambda.internal.input.Yaml;
import pilambda.internal.numerics.Workers;
import pilambda.internal.problem.NamedStart;
import pilambda.internal.problem.Problem;
import pilambda.internal.trajopt.TrajectoryOptimiser;
import pilambda.problem.ControlProblem;

/**
 * Finds optimal trajectories, as the {@code solve} command does. It needs neither DJL nor PyTorch. It is thread-safe, and compiles the
 * problem once for all starts. Bad input throws {@link IllegalArgumentException}.
 */
public final class Solver {
    private final Problem problem;
    private final TrajectoryOptimiser optimiser;

    private Solver(Node root, @Nullable Path file, @Nullable ControlProblem code, String[] changes) {
        Configuration configuration = Configuration.of(Configuration.changed(root, List.of(changes)), file, code);
        configuration.warnings().forEach(text -> System.getLogger("pilambda").log(System.Logger.Level.WARNING, text));
        problem = configuration.problem();
        optimiser = configuration.optimiser();
    }

    /**
     * Reads a configuration file.
     *
     * @param changes as for {@code --set}, such as {@code problem.horizon=2}
     */
    public static Solver of(Path configuration, String... changes) {
        return new Solver(Yaml.read(configuration), configuration, null, changes);
    }

    /**
     * Takes a problem written in Java.
     *
     * @param changes as for {@code --set}, such as {@code problem.final=[x == 1]}
     */
    public static Solver of(ControlProblem problem, String... changes) {
        return new Solver(Node.of(Map.of("problem", Map.of()), "configuration"), null, problem, changes);
    }

    /** The optimal trajectory from the problem's {@code start}. See {@link #solve(Map)}. */
    public Solution solve() {
        return solve(Map.of());
    }

    /**
     * The optimal trajectory from a start.
     *
     * @param start states, inputs and perhaps {@code t}, by name. What is left out is as in the problem's {@code start}.
     * @throws IllegalStateException with the cause, if no feasible trajectory is found or the optimiser does not converge
     */
    public Solution solve(Map<String, Double> start) {
        try (Workers workers = new Workers(1)) {
            return new Solution(
                    optimiser.solve(NamedStart.of(problem, start, "the start").complete(), 0, workers));
        }
    }
}
