package pilambda.internal.training;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.fitting.Budget;
import pilambda.internal.fitting.Regression;
import pilambda.internal.labels.Label;
import pilambda.internal.labels.Labels;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.UserCode;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;

/** Step 4, fit: moves the network toward the labels. */
final class Fitter implements AutoCloseable {
    private final TrainingTask task;
    private final NetworkSource networks;
    private final UserCode code;
    private final Improver improver;
    private final Workers workers;
    private @Nullable Regression regression;

    Fitter(TrainingTask task, NetworkSource networks, UserCode code, Improver improver, Workers workers) {
        this.task = task;
        this.networks = networks;
        this.code = code;
        this.improver = improver;
        this.workers = workers;
    }

    Fit fit(Labels labels, TrainingState state, IterationSchedule schedule) {
        TrainingState.Carryover earlier = state.carryover();

        FittedNetwork from = movedToLevel(startingWeights(state, labels), labels);
        Regression.Result result = labels.count() == 0
                ? new Regression.Result(from.weights(), Double.NaN, earlier.optimizer())
                : regress(from, labels, earlier.optimizer(), schedule);
        return new Fit(
                from,
                levelled(networks.traced(from, result.weights()), labels),
                result.loss(),
                labels,
                new TrainingState.Carryover(result.optimizer(), earlier.extremals()));
    }

    /**
     * The weights that the fit starts from. Before the first fit there are none, so they are drawn from the seed, and
     * the network's output is scaled to the size of the labels.
     */
    private FittedNetwork startingWeights(TrainingState state, Labels labels) {
        FittedNetwork current = state.current().fitted();
        if (current.weights().length > 0) {
            return current;
        }
        return networks.initial(ValueScale.fittedTo(current.network(), labels, task.uses(Mechanism.HOMOGENEOUS_PRIOR)));
    }

    private Regression.Result regress(FittedNetwork from, Labels data, double[] optimizer, IterationSchedule schedule) {
        if (regression == null) {
            regression = new Regression(
                    from.network(), task.settings().fit(), task.recipe().mechanisms(), networks, code);
        }
        Budget budget =
                schedule.fit().budget(regression.fanIn(), regression.device().isGpu(), workers::checkCancelled);
        return regression.run(from, data, optimizer, budget);
    }

    /**
     * Under noise the labels crowd where the state lingers, and their common level can move by many times their spread
     * from one policy to the next. The optimiser would spend a fit on that constant, so it is moved beforehand.
     * With a target there is no such constant, as the value there is fixed.
     */
    private FittedNetwork movedToLevel(FittedNetwork fitted, Labels labels) {
        return task.problem().hasNoise()
                        && !task.problem().hasTarget()
                        && fitted.network().hasOffset()
                ? raised(fitted, Vectors.median(shortfalls(fitted, labels.all())))
                : fitted;
    }

    /**
     * Sets the value's additive constant in the two cases where the loss does not fix it. With a goal but no discount or
     * horizon, the constant is chosen so that Φ̂ is 0 at the goal. Otherwise, if μ = 0, only gradients were fitted, and it
     * is chosen so that the mean of Φ̂ equals that of the value labels.
     */
    private FittedNetwork levelled(FittedNetwork fitted, Labels labels) {
        boolean relative =
                task.problem().isEndless() && task.analysed().termination().hasGoal();
        if (!fitted.network().hasOffset()
                || labels.count() == 0
                || !(relative || task.settings().fit().mu() == 0)) {
            return fitted;
        }
        return raised(fitted, Vectors.mean(shortfalls(fitted, relative ? List.of(atGoal()) : labels.all())));
    }

    private Label atGoal() {
        double[] goal = task.problem().layout().point(task.analysed().steadyState(), 0);
        return new Label(goal, new double[goal.length], 0);
    }

    /** Φ − Φ̂ at each label. */
    private double[] shortfalls(FittedNetwork fitted, List<Label> labels) {
        List<Snapshot> seen = Snapshot.of(
                improver.policy(fitted), labels.stream().map(Label::point).toArray(double[][]::new), workers);
        return Vectors.of(
                labels.size(), k -> labels.get(k).value() - seen.get(k).value());
    }

    private static FittedNetwork raised(FittedNetwork fitted, double shift) {
        Normalisation old = fitted.network().normalisation();
        return Double.isNaN(shift) ? fitted : fitted.withValue(old.valueScale(), old.valueOffset() + shift);
    }

    @Override
    public void close() {
        if (regression != null) {
            regression.close();
        }
    }
}
