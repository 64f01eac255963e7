package pilambda.internal.training;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.actor.ActorForm;
import pilambda.internal.actor.ActorRound;
import pilambda.internal.actor.Demonstration;
import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Score;
import pilambda.internal.formula.Expr;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.value.CompiledValue;
import pilambda.internal.value.Network;

/** Gives the {@link Actor} a round of training in each iteration, for as long as it still gains, and the fits are behind it or fail from some starts. */
record ActorTrainer(TrainingTask task, Scorer scorer, Workers workers) {
    /** A round gains clearly if it lowers the merit by this share of the costs' spread. */
    private static final double CLEAR_GAIN = 3e-3;

    /** Training ends after so many rounds in a row that do not. */
    private static final int PATIENCE = 2;

    /** While it fails from some starts it gets more, since one such start more or less then hides what it gains. */
    private static final int FAILING_PATIENCE = 4;

    /** Whether an actor that exists is to have another round. Its first is half as long as the others, so it always gets a second. That waits while the fits, which take less time, are ahead and gain clearly. */
    static boolean isImproving(TrainingState state) {
        Actor actor = state.standing().actor();
        if (actor == null) {
            return false;
        }

        ConvergenceState fits = state.convergence();
        return actor.stalled() < (actor.score().stabilised() < 1 ? FAILING_PATIENCE : PATIENCE)
                && ((actor.rounds() == 1 && (fits.stalled() > 0 || fits.level() > 0))
                        || state.leadingActor() != null
                        || state.standing().latest().stabilised() < 1);
    }

    /** The actor after this iteration. Null if there is none. */
    @Nullable
    Actor trained(TrainingState state) {
        Actor before = state.standing().actor();
        boolean first = task.uses(Mechanism.ACTOR) && state.iteration() == 0;
        if (!first && !isImproving(state)) {
            return before;
        }
        List<Demonstration> optimal = state.carryover().extremals().stream()
                .map(Extremal::demonstration)
                .toList();
        if (!ActorRound.suits(task.analysed(), optimal)) {
            return before == null
                    ? null
                    : new Actor(before.weights(), before.backedUp(), before.score(), before.rounds(), FAILING_PATIENCE);
        }
        Network network = state.current().fitted().network();
        int round = before == null ? 0 : before.rounds();
        ActorRound.Lesson lesson = new ActorRound.Lesson(
                round, optimal, new TrainingStarts(task, workers).typical(), task.random("actor", round));
        double[] weights = ActorRound.train(
                new ActorForm(network), before == null ? new double[0] : before.weights(), lesson, workers);
        Actor after = filtered(weights, network);
        return before == null ? after : better(before, after);
    }

    /**
     * A backup barrier knows one way to keep a constraint, and forces the law to stay where that way works. If the optimum keeps it in
     * another way, the barrier may itself break it. So it is left out if the actor then succeeds from more starts.
     */
    private Actor filtered(double[] weights, Network network) {
        Actor whole = scored(weights, true, network);
        if (whole.score().stabilised() == 1 || !task.analysed().survey().hasBackupBarrier()) {
            return whole;
        }
        Actor bare = scored(weights, false, network);

        return bare.score().stabilised() > whole.score().stabilised() ? bare : whole;
    }

    private Actor scored(double[] weights, boolean backedUp, Network network) {
        Policy policy = Policy.of(
                task.analysed(),
                new Actor(weights, backedUp, Score.NONE, 1, 0).law(network),
                new CompiledValue(task.problem().point(), Expr.ZERO));
        return new Actor(weights, backedUp, scorer.scoreWithoutValue(policy), 1, 0);
    }

    private Actor better(Actor before, Actor after) {
        double gain = Comparison.withActor(task.analysed()).excess(before.score(), after.score());
        Actor kept = gain > 0 ? after : before;
        return new Actor(
                kept.weights(),
                kept.backedUp(),
                kept.score(),
                before.rounds() + 1,
                gain > CLEAR_GAIN * kept.score().size() ? 0 : before.stalled() + 1);
    }
}
