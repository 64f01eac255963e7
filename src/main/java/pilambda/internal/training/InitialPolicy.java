package pilambda.internal.training;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.ClosedLoop;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Smoothing;
import pilambda.internal.controller.CompiledValue;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueAnsatz;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Termination;

/**
 * The policy that iteration starts from: a warm start's, the user's formula, or that of the Riccati value. The last is
 * right only near where it was linearised, so if it does badly, plainer policies are tried against it.
 */
final class InitialPolicy {
    /**
     * A candidate with its score.
     *
     * @param riccati whether the Riccati value is fit to build the network on
     */
    record Choice(Policy policy, Score score, boolean riccati) {}

    private final TrainingTask task;
    private final Plant plant;
    private final ClosedLoop greedy;
    private final Scorer scorer;
    private @Nullable Choice choice;

    InitialPolicy(TrainingTask task, ClosedLoop greedy, Scorer scorer) {
        this.task = task;
        this.plant = task.plant();
        this.greedy = greedy;
        this.scorer = scorer;
    }

    /** Whether the starting value says anything about the cost to go. */
    static boolean hasEstimate(TrainingTask task) {
        return task.warmStart() != null
                || (task.settings().start().riccati() && task.plant().hasLqr());
    }

    Policy policy(double smoothing) {
        return smoothed(choice().policy(), smoothing);
    }

    private static Policy smoothed(Policy policy, double smoothing) {
        return policy.switches() ? Smoothing.of(policy, smoothing) : policy;
    }

    /** It depends on the task alone, so a resumed run makes the same. */
    Choice choice() {
        if (choice == null) {
            choice = choose();
        }
        return choice;
    }

    private Choice choose() {
        boolean riccati = task.settings().start().riccati();
        FittedNetwork earlier = task.warmStart();
        Expr formula = task.settings().start().formula();
        if (earlier != null) {
            Expr value = Graphs.substitute(
                    earlier.value("--warm-start"),
                    Map.of(
                            earlier.network().plant().problem().point(),
                            task.problem().point()));
            return scored(greedy, value, riccati);
        }
        Choice first = scored(
                formula == null ? greedy : ClosedLoop.fixed(plant, formula),
                ValueAnsatz.start(plant, riccati),
                riccati);
        return formula == null && task.settings().loop().safeguard() ? challenged(first) : first;
    }

    private Choice challenged(Choice first) {
        boolean tracks =
                first.riccati() && plant.hasLqr() && plant.termination().isCertain();
        boolean loses = first.score().failed() > 0
                || isRuinous(first)
                || (task.problem().isEndless() && first.score().stabilised() < 1);
        if (!loses && !tracks) {
            return first;
        }
        // Along a horizon, a Riccati value whose own policy leaves the domain is a poor base: a quadratic for a
        // logarithm.
        Choice plain = tracks ? scored(greedy, ValueAnsatz.start(plant, false), false) : first;
        Choice best = better(first, plain);
        Expr regulator = first.riccati() ? plant.regulator() : null;
        if (regulator != null) {
            best = better(best, following(regulator, first.score().failed() > 0 ? plain : first));
        }
        for (double[] control : plant.units().constantControls(task.problem())) {
            double lost = plant.termination().mustArrive()
                    ? 1 - best.score().stabilised()
                    : best.score().failed();
            if (lost > plant.termination().tolerableLoss() || isRuinous(best)) {
                best = better(best, following(Expr.constant(control), plain));
            }
        }
        return best;
    }

    /** With discount, a cost that grows faster than that fades still adds up to some figure in the time simulated. */
    private boolean isRuinous(Choice choice) {
        return task.problem().discount() > 0
                && !plant.hasLqr()
                && choice.score().valueError() > Score.FAILURE * plant.valueUnit();
    }

    /** The value error does not count, as a fixed law has no value of its own. */
    private Choice better(Choice a, Choice b) {
        return a.score()
                        .isClearlyWorse(
                                b.score(),
                                new Score.Prices(0, Score.Prices.of(plant).unsettled()))
                ? b
                : a;
    }

    /** A fixed law, with the value estimate of another candidate. */
    private Choice following(Expr law, Choice other) {
        return scored(Policy.of(ClosedLoop.fixed(plant, law), other.policy().value()), other.riccati());
    }

    private Choice scored(ClosedLoop loop, Expr value, boolean riccati) {
        return scored(Policy.of(loop, new CompiledValue(task.problem().point(), value)), riccati);
    }

    private Choice scored(Policy policy, boolean riccati) {
        return new Choice(
                policy, scorer.score(smoothed(policy, task.settings().labels().smoothing())), riccati);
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
                plant,
                task.architecture(),
                old.normalisation(),
                task.settings().start().riccati(),
                old.extras().within(task.problem()));
        return form(old).equals(form(network))
                ? new FittedNetwork(network, earlier.weights(), earlier.frozen(), earlier.trace())
                : null;
    }

    /** All that decides what a network's weights mean, besides its architecture. */
    private static List<Object> form(Network network) {
        Termination termination = network.plant().termination();
        return List.of(
                network.riccati(),
                network.extras(),
                termination.getClass(),
                termination.tracker() == null,
                network.plant().drift().directions().size());
    }
}
