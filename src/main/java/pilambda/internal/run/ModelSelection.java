package pilambda.internal.run;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.ClosedLoop;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Smoothing;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.config.Settings;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.evaluation.Outcome;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.formula.Expr;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Verdict;
import pilambda.internal.problem.Plant;
import pilambda.internal.training.Score;
import pilambda.internal.training.Scorer;
import pilambda.internal.training.Trainer;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;

/** Decides which network a run hands back, and what to say about it. */
public final class ModelSelection {
    /** Costs closer than this share of a typical one count as equal. */
    private static final double TIE = 1e-4;

    private static final double TOLERANCE = 1e-4;

    private final TrainingTask task;
    private final Workers workers;
    private final double[][] starts;
    private final List<Outcome> regulator;

    /** Runs LQR at once, so that little is left to do when time is up. */
    public ModelSelection(TrainingTask task, Workers workers) {
        this.task = task;
        this.workers = workers;
        starts = Scorer.validationStarts(task.plant().problem());
        Expr law = task.plant().regulator();
        regulator = law == null
                ? List.of()
                : Outcome.estimate(Policy.fixed(task.plant(), law), starts, TOLERANCE / 10, workers);
    }

    /** Whether the best fit is at least as good as the starting policy. With the safeguard off, any fit is. */
    public static boolean hasImproved(TrainingState state) {
        TrainingState.Best best = state.standing().best();
        Plant plant = state.current().fitted().network().plant();
        Score first = state.standing().first();
        // The costs of a switching law are known less well, the more so the worse its value estimate is.
        double tie =
                plant.structure().jumps() ? 10 * TIE * first.size() + 0.05 * first.valueError() : TIE * first.size();
        // Without discount or horizon, a start that never settles costs without end, whatever a simulation adds up.
        boolean endless = plant.problem().discount() == 0 && !plant.problem().hasHorizon();
        return best != null
                && !(endless && best.score().stabilised() < first.stabilised())
                && !(best.score().cost() > first.cost() + tie);
    }

    /** The best fit, or the starting policy if that is better and a network can hold it exactly. Null if there is neither. */
    public @Nullable FittedNetwork choose(TrainingState state) {
        Plant plant = task.plant();
        boolean held = task.settings().start().riccati()
                && task.warmStart() == null
                && plant.analysis().lqr() != null
                && (plant.termination().hasGoal() || plant.problem().hasHorizon());
        if (hasImproved(state) || !held || !task.settings().loop().safeguard()) {
            return state.standing().best() == null
                    ? null
                    : state.standing().best().fitted();
        }
        Network plain = new Network(
                plant,
                new Architecture(Architecture.Type.ANCHORED, List.of(1), Architecture.Activation.TANH, 0),
                state.current().fitted().network().normalisation(),
                true);
        return new FittedNetwork(plain, new double[plain.layout().count()]);
    }

    /**
     * Judges the chosen network in closed loop.
     *
     * @param value the value function of what {@link #choose} gave
     */
    public Verdict verdict(Trainer.Result result, FittedNetwork chosen, ValueFunction value) {
        Plant plant = task.plant();
        TrainingState state = result.state();
        double[] softness = task.settings().labels().smoothing() > 0
                ? state.current().softness()
                : Smoothing.of(Policy.of(plant, value), 0.05).softness();
        List<Outcome> outcomes = Outcome.estimate(
                new Policy(ClosedLoop.greedy(plant), value, softness),
                starts,
                plant.structure().jumps() ? 10 * TOLERANCE : TOLERANCE,
                workers);
        double stabilised = Outcome.share(outcomes, Outcome::stabilised);
        boolean trained = state.standing().best() != null
                && state.standing().best().fitted().equals(chosen);
        String failure = failure(result, trained, stabilised);
        Verdict.Status status = !failure.isEmpty()
                ? Verdict.Status.FAILED
                : result.stop() == StopReason.INTERRUPTED
                        ? Verdict.Status.UNFINISHED
                        : trained ? Verdict.Status.OK : Verdict.Status.FALLBACK;
        String remark = !failure.isEmpty()
                ? failure
                : !trained || stabilised < 1 ? "To do better, " + advice(result.stop()) : "";
        int sign = plant.problem().sign();
        return new Verdict(
                status,
                result.stop(),
                remark,
                Residual.mean(Policy.of(plant, value), Residual.POINTS, workers),
                sign * Outcome.meanCost(outcomes),
                stabilised,
                sign * Outcome.meanCost(regulator),
                Outcome.share(regulator, Outcome::stabilised));
    }

    private String failure(Trainer.Result result, boolean trained, double stabilised) {
        Plant plant = task.plant();
        if (result.stop() == StopReason.DIVERGED) {
            return nothing(result.stop());
        }
        if (stabilised == 0) {
            return "The controller stabilises none of the starts: " + advice(result.stop());
        }
        if (trained && !hasImproved(result.state())) {
            return "No fit was as good as the starting policy: " + advice(result.stop());
        }
        if (plant.problem().discount() == 0
                && !plant.problem().hasHorizon()
                && !plant.termination().hasGoal()) {
            return "No steady state was found to settle at, so the undiscounted total is not finite: set problem.discount or problem.horizon, or name one in problem.equilibrium.";
        }
        return "";
    }

    /** Why a run has no network to show. */
    public String nothing(StopReason stop) {
        return (stop == StopReason.DIVERGED
                        ? "Training diverged: "
                        : "Training stopped before its first fit, because " + stop.reason() + ": ")
                + advice(stop);
    }

    private String advice(StopReason stop) {
        Settings settings = task.settings();
        if (stop == StopReason.TIME_LIMIT || stop == StopReason.INTERRUPTED) {
            return "go on with --resume, and allow more time with --time-limit.";
        }
        if (!settings.loop().safeguard()) {
            return "set training.safeguard to true, or give a stabilising training.initial_policy.";
        }
        if (settings.fit().learningRate().isPresent()) {
            return "lower training.learning_rate, or leave it out.";
        }
        if (stop == StopReason.ITERATIONS) {
            return "raise training.iterations, or leave it out.";
        }
        return "check that the bounds of the controls let them reach the goal from all of the ranges; then try another --seed, a wider network.hidden, a training.initial_policy, or a problem.discount.";
    }
}
