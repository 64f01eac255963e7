package pilambda.internal.training;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Termination;
import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Score;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.labels.Smoothing;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.model.Model;
import pilambda.internal.policy.ClosedLoop;
import pilambda.internal.policy.Policy;
import pilambda.internal.value.CompiledValue;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;

/**
 * The policy that iteration starts from: a warm start's, the user's formula, or that of the Riccati value. The last is
 * right only near where it was linearised, so if it does badly, plainer policies are tried against it.
 */
final class InitialPolicy {
    /**
     * A candidate with its score.
     *
     * @param riccati whether the network should be built on the Riccati value if this candidate is chosen
     */
    record Choice(Policy policy, Score score, boolean riccati) {}

    private final TrainingTask task;
    private final AnalysedProblem analysed;
    private final ClosedLoop greedy;
    private final Scorer scorer;
    private @Nullable Choice choice;

    InitialPolicy(TrainingTask task, ClosedLoop greedy, Scorer scorer) {
        this.task = task;
        this.analysed = task.analysed();
        this.greedy = greedy;
        this.scorer = scorer;
    }

    /** Whether the starting value says anything about the cost to go. */
    static boolean hasEstimate(TrainingTask task) {
        return task.warmStart() != null
                || (task.settings().start().riccati() && task.analysed().hasLqr());
    }

    /** A tube was made as wide as the linear law along its nominal can hold, so that law is the one to improve on. */
    static boolean startsFromRegulator(TrainingTask task) {
        return task.problem().manoeuvre().tube() != null
                && task.recipe().analysis().tracker() != null
                && task.settings().start().riccati();
    }

    Policy policy(double smoothing) {
        return smoothed(choice().policy(), smoothing);
    }

    private static Policy smoothed(Policy policy, double smoothing) {
        return policy.switches() ? Smoothing.of(policy, smoothing) : policy;
    }

    /** The chosen starting policy. The choice depends on the task alone, so a resumed run makes the same one. */
    Choice choice() {
        if (choice == null) {
            choice = choose();
        }
        return choice;
    }

    private Choice choose() {
        boolean riccati = task.settings().start().riccati();
        Model earlier = task.warmStart();
        Expr formula = task.settings().start().formula();
        if (earlier != null) {
            Expr value = Graphs.substitute(
                    earlier.value("--warm-start"),
                    Map.of(earlier.problem().point(), task.problem().point()));
            return scored(greedy, value, riccati);
        }
        if (formula == null && startsFromRegulator(task)) {
            return scored(
                    ClosedLoop.fixed(analysed, requireNonNull(analysed.regulator())),
                    task.recipe().firstValue(true),
                    true);
        }
        Choice first = scored(
                formula == null ? greedy : ClosedLoop.fixed(analysed, formula),
                task.recipe().firstValue(riccati),
                riccati);
        return withUsefulBase(task.uses(Mechanism.RIVAL_POLICIES) ? challenged(first) : first);
    }

    /**
     * Where the state never settles, the Riccati value serves only to leave the network less to learn. If it misses the
     * costs by more than their spread, as a parabola does a logarithm, it leaves more than a constant would.
     */
    private Choice withUsefulBase(Choice chosen) {
        boolean misleads = analysed.termination().kind() == Termination.Kind.NEVER
                && chosen.score().valueError() > chosen.score().size();
        return misleads && task.problem().hasNoise() ? new Choice(chosen.policy(), chosen.score(), false) : chosen;
    }

    /** The best of the first candidate and its rivals. */
    private Choice challenged(Choice first) {

        // With a fixed horizon, the Riccati value is always compared with the plain one, even if it loses no starts.
        // It can be a poor base for the network, as a quadratic is for a logarithm.
        boolean tracks =
                first.riccati() && analysed.hasLqr() && analysed.termination().hasFixedHorizon();
        boolean loses = first.score().failed() > 0
                || isRuinous(first)
                || (task.problem().isEndless() && first.score().stabilised() < 1);
        if (!loses && !tracks) {
            return first;
        }
        Choice plain = tracks ? scored(greedy, task.recipe().firstValue(false), false) : first;
        Choice best = better(first, plain);
        Expr regulator = first.riccati() ? analysed.regulator() : null;
        if (regulator != null) {
            best = better(best, following(regulator, first.score().failed() > 0 ? plain : first));
        }
        return orConstant(best, plain);
    }

    /** Tries constant controls one after another, for as long as the best candidate loses too many starts. */
    private Choice orConstant(Choice leader, Choice plain) {
        Choice best = leader;
        for (double[] control : analysed.units().constantControls(task.problem())) {
            double lost = analysed.termination().mustArrive()
                    ? 1 - best.score().stabilised()
                    : best.score().failed();
            if (lost > analysed.termination().tolerableLoss() || isRuinous(best)) {
                best = better(best, following(Expr.constant(control), plain));
            }
        }
        return best;
    }

    /**
     * Whether a candidate's discounted cost is in truth unbounded. If the running cost grows faster than the discount
     * fades, a simulation of finite length still gives a finite total, and no start counts as failed. The sign of it is
     * a value error as large as the charge for a failure.
     */
    private boolean isRuinous(Choice choice) {
        return task.problem().discount() > 0
                && !analysed.hasLqr()
                && choice.score().valueError() > Score.FAILURE * analysed.valueUnit();
    }

    /**
     * Returns a, unless it is clearly worse than b. The value error does not count, as a fixed law has no value
     * estimate of its own.
     */
    private Choice better(Choice a, Choice b) {
        return Comparison.ofLaws(analysed).isClearlyWorse(a.score(), b.score()) ? b : a;
    }

    /** A fixed law, with the value estimate of another candidate. */
    private Choice following(Expr law, Choice other) {
        return scored(Policy.of(ClosedLoop.fixed(analysed, law), other.policy().value()), other.riccati());
    }

    private Choice scored(ClosedLoop loop, Expr value, boolean riccati) {
        return scored(Policy.of(loop, new CompiledValue(task.problem().point(), value)), riccati);
    }

    private Choice scored(Policy policy, boolean riccati) {
        // Optimal trajectories will replace a policy that loses many starts, so a few starts are enough to judge that.
        double rival = task.uses(Mechanism.OPTIMAL_LABELS) && task.warmStart() == null ? 1 : 0;
        return new Choice(
                policy, scorer.score(smoothed(policy, task.settings().labels().smoothing()), rival), riccati);
    }

    /** A warm start's weights in this problem's network, if the two have the same form. Otherwise it gives only the first policy. */
    @Nullable
    FittedNetwork carried() {
        Model model = task.warmStart();
        if (model == null
                || !model.fitted().network().architecture().equals(task.recipe().architecture())) {
            return null;
        }
        FittedNetwork earlier = model.fitted();
        Network old = earlier.network();
        Network network = task.recipe()
                .network(old.normalisation(), task.settings().start().riccati());
        return old.form().traits().equals(network.form().traits())
                        && old.roles().equals(network.roles())
                ? new FittedNetwork(network, earlier.weights(), earlier.frozen(), earlier.trace())
                : null;
    }
}
