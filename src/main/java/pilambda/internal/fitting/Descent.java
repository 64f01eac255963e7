package pilambda.internal.fitting;

import ai.djl.ndarray.NDManager;
import ai.djl.training.dataset.Batch;
import ai.djl.training.optimizer.Optimizer;
import java.util.function.DoubleSupplier;

/** A DJL optimiser that takes one step a batch. */
abstract class Descent extends Optimizer implements Minimisation {
    Descent() {
        // DJL insists on a builder, for settings that are not used here.
        super(Optimizer.sgd());
    }

    /** Prepares for a fit. Arrays that are made on the given manager are freed when the fit ends. */
    abstract void begin(Budget budget, NDManager fit);

    @Override
    public final double minimise(ValueTrainer trainer, LabelDataset data, Budget budget) {
        double last = Double.NaN;
        try (NDManager fit = trainer.getManager().newSubManager()) {
            begin(budget, fit);
            for (Batch batch : data.getData(fit)) {
                try (batch) {
                    budget.check().run();
                    DoubleSupplier loss = trainer.trainBatch(batch).loss();
                    trainer.step();
                    last = batch.getProgress() == budget.steps() ? loss.getAsDouble() : last;
                }
            }
        }
        return last;
    }
}
