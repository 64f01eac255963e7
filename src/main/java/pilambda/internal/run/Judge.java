package pilambda.internal.run;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.ClosedLoop;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.evaluation.Outcome;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.formula.Expr;
import pilambda.internal.model.Verdict;
import pilambda.internal.problem.Plant;
import pilambda.internal.training.Iterate;
import pilambda.internal.training.Job;
import pilambda.internal.training.Opening;
import pilambda.internal.training.Safeguard;
import pilambda.internal.training.Score;
import pilambda.internal.training.Settings;
import pilambda.internal.training.State;
import pilambda.internal.training.Stop;
import pilambda.internal.training.Trainer;

/** Decides which network a run hands back, and what to say about it. */
public final class Judge {
    /** Costs closer than this share of a typical one count as equal. */
    private static final double TIE = 1e-4;

    private static final double TOLERANCE = 1e-4;

    private final Job job;
    private final Workers workers;
    private final double[][] starts;
    private final List<Outcome> regulator;

    /** Runs LQR at once, so that little is left to do when time is up. */
    public Judge(Job job, Workers workers) {
        this.job = job;
        this.workers = workers;
        starts = Safeguard.validationStarts(job.plant().problem());
        Expr law = job.plant().regulator();
        regulator = law == null
                ? List.of()
                : Outcome.estimate(Policy.fixed(job.plant(), law), starts, TOLERANCE / 10, workers);
    }

    /** Whether the best fit is at least as good as the starting policy. With the safeguard off, any fit is. */
    public static boolean hasImproved(State state) {
        State.Best best = state.best();
        Plant plant = state.current().network().plant();
        Score first = state.first();
        // The costs of a switching law are known less well, the more so the worse its value estimate is.
        double tie =
                plant.structure().jumps() ? 10 * TIE * first.size() + 0.05 * first.valueError() : TIE * first.size();
        // Without discount or horizon, a start that never settles costs without end, whatever a simulation adds up.
        boolean endless = plant.problem().discount() == 0 && !plant.problem().isFinite();
        return best != null
                && !(endless && best.score().stabilised() < first.stabilised())
                && !(best.score().cost() > first.cost() + tie);
    }

    /** The best fit, or the starting policy if that is better and a network can hold it exactly. Null if there is neither. */
    public @Nullable Iterate choose(State state) {
        Plant plant = job.plant();
        boolean held = job.usesRiccati()
                && job.warmStart() == null
                && plant.survey().lqr() != null
                && (plant.survey().attracting() || plant.problem().isFinite());
        if (hasImproved(state) || !held || !job.settings().safeguard()) {
            return state.best() == null ? null : state.best().iterate();
        }
        Network plain = new Network(
                plant,
                new Architecture(Architecture.Type.ANCHORED, List.of(1), Architecture.Activation.TANH, 0),
                state.current().network().frame(),
                true);
        return new Iterate(plain, new double[plain.layout().count()]);
    }

    /**
     * Judges the chosen network in closed loop.
     *
     * @param value the value function of what {@link #choose} gave
     */
    public Verdict verdict(Trainer.Result result, Iterate chosen, ValueFunction value) {
        Plant plant = job.plant();
        State state = result.state();
        double[] softness =
                job.settings().smoothing() > 0 ? state.softness() : Opening.softness(Policy.of(plant, value), 0.05);
        List<Outcome> outcomes = Outcome.estimate(
                new Policy(ClosedLoop.greedy(plant), value, softness),
                starts,
                plant.structure().jumps() ? 10 * TOLERANCE : TOLERANCE,
                workers);
        double stabilised = Outcome.share(outcomes, Outcome::stabilised);
        boolean trained = state.best() != null && state.best().iterate().equals(chosen);
        String failure = failure(result, trained, stabilised);
        Verdict.Status status = !failure.isEmpty()
                ? Verdict.Status.FAILED
                : result.stop() == Stop.INTERRUPTED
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
        Plant plant = job.plant();
        if (result.stop() == Stop.DIVERGED) {
            return nothing(result.stop());
        }
        if (stabilised == 0) {
            return "The controller stabilises none of the starts: " + advice(result.stop());
        }
        if (trained && !hasImproved(result.state())) {
            return "No fit was as good as the starting policy: " + advice(result.stop());
        }
        if (plant.problem().discount() == 0
                && !plant.problem().isFinite()
                && !plant.survey().attracting()) {
            return "No steady state was found to settle at, so the undiscounted total is not finite: set problem.discount or problem.horizon, or name one in problem.equilibrium.";
        }
        return "";
    }

    /** Why a run has no network to show. */
    public String nothing(Stop stop) {
        return (stop == Stop.DIVERGED
                        ? "Training diverged: "
                        : "Training stopped before its first fit, because " + stop.reason() + ": ")
                + advice(stop);
    }

    private String advice(Stop stop) {
        Settings settings = job.settings();
        if (stop == Stop.TIME_LIMIT || stop == Stop.INTERRUPTED) {
            return "go on with --resume, and allow more time with --time-limit.";
        }
        if (!settings.safeguard()) {
            return "set training.safeguard to true, or give a stabilising training.initial_policy.";
        }
        if (!Double.isNaN(settings.learningRate())) {
            return "lower training.learning_rate, or leave it out.";
        }
        if (stop == Stop.ITERATIONS) {
            return "raise training.iterations, or leave it out.";
        }
        return "check that the bounds of the controls let them reach the goal from all of the ranges; then try another --seed, a wider network.hidden, a training.initial_policy, or a problem.discount.";
    }
}
