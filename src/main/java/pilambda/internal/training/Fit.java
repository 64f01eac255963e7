package pilambda.internal.training;

import java.util.List;
import pilambda.internal.labels.Labels;
import pilambda.internal.value.FittedNetwork;

/**
 * The result of fitting.
 *
 * @param from the network that the fit began with
 * @param loss NaN if there were no labels
 * @param labels this iteration's own labels
 */
record Fit(FittedNetwork from, FittedNetwork fitted, double loss, Labels labels, TrainingState.Carryover carryover) {
    Fit with(List<Extremal> extremals) {
        return new Fit(from, fitted, loss, labels, new TrainingState.Carryover(carryover.optimizer(), extremals));
    }
}
