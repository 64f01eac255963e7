package pilambda.internal.training;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Score;
import pilambda.internal.model.Iteration;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;

/** Everything that the next iteration depends on, and so all that a checkpoint holds. */
public record TrainingState(
        Current current,
        Standing standing,
        ConvergenceState convergence,
        Carryover carryover,
        List<Iteration> history) {
    /**
     * Where the next iteration starts.
     *
     * @param fitted the network to go on from, which has no weights before the first fit
     * @param isPolicy whether that network gives the policy; if not, the starting policy still does
     * @param softness how much each control's switch is smoothed
     */
    public record Current(FittedNetwork fitted, boolean isPolicy, double[] softness) {}

    /** A fit and how it did. */
    public record Best(FittedNetwork fitted, Score score) {}

    /**
     * What a fit has to beat.
     *
     * @param first the starting policy's score
     * @param best the fit to hand back; null until there is one
     * @param actor null if the run has none
     */
    public record Standing(
            Score first, @Nullable Best best, @Nullable Actor actor) {
        public Standing(Score first, @Nullable Best best) {
            this(first, best, null);
        }

        Standing with(@Nullable Actor other) {
            return new Standing(first, best, other);
        }

        /** The best fit's score, or before there is one the starting policy's. */
        public Score latest() {
            return best == null ? first : best.score();
        }

        double mostStabilised() {
            return Math.max(first.stabilised(), latest().stabilised());
        }
    }

    /**
     * Work that the next iteration may use again.
     *
     * @param optimizer the optimiser's state; empty to start afresh
     * @param extremals the optimal trajectories that have been found, newest first; none if the run does without
     */
    public record Carryover(double[] optimizer, List<Extremal> extremals) {
        static final Carryover NONE = of(List.of());

        static Carryover of(List<Extremal> extremals) {
            return new Carryover(new double[0], extremals);
        }

        /** What is still good after a fit has been thrown away. */
        Carryover withoutFit() {
            return of(extremals);
        }
    }

    public int iteration() {
        return history.size() - 1;
    }

    /** The history's latest line. */
    public Iteration last() {
        return history.get(iteration());
    }

    /** Whether the run began with a fit to optimal trajectories. */
    boolean isSeeded() {
        return !carryover.extremals().isEmpty();
    }

    /** The actor, if it does better than every fit. */
    public @Nullable Actor leadingActor() {
        Actor actor = standing.actor();
        Best best = standing.best();
        return actor != null && best != null && laws().isBetter(actor.score(), best.score()) ? actor : null;
    }

    /** The actor, if every fit is clearly worse. */
    public @Nullable Actor unrivalledActor() {
        Actor actor = leadingActor();
        return actor != null && laws().isClearlyWorse(standing.latest(), actor.score()) ? actor : null;
    }

    private Comparison laws() {
        return Comparison.withActor(current.fitted().network().analysed());
    }

    TrainingState with(Standing other) {
        return new TrainingState(current, other, convergence, carryover, history);
    }

    TrainingState with(ConvergenceState other) {
        return new TrainingState(current, standing, other, carryover, history);
    }

    /** This state with its latest fit thrown away. */
    TrainingState restartedFrom(FittedNetwork fitted, boolean isPolicy) {
        return new TrainingState(
                new Current(fitted, isPolicy, current.softness()),
                standing,
                convergence,
                carryover.withoutFit(),
                history);
    }

    TrainingState underStartingPolicy() {
        return new TrainingState(
                new Current(current.fitted(), false, current.softness()), standing, convergence, carryover, history);
    }

    /** The state of a run that has not even judged its starting policy. */
    static TrainingState unjudged(TrainingTask task) {
        Network network = task.recipe().network();
        Iteration line = new Iteration(
                0,
                0,
                new Iteration.Work(0, Double.NaN, Double.NaN),
                Iteration.Figures.of(Double.NaN, Score.NONE),
                false);
        return new TrainingState(
                new Current(FittedNetwork.unfitted(network), false, new double[0]),
                new Standing(Score.NONE, null),
                ConvergenceState.first(0),
                Carryover.NONE,
                List.of(line));
    }
}
