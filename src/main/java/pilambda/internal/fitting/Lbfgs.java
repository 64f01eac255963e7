package pilambda.internal.fitting;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;

/**
 * Limited-memory BFGS on all the labels, with a backtracking line search. Each fit starts with an empty memory. It is
 * not a DJL optimiser, because a line search needs the loss, and those never see it. Only the loss and the slope along
 * the search direction are copied from the device to the host.
 */
final class Lbfgs implements Minimisation {
    /**
     * How many pairs of a step and its change of the gradient are remembered. It is more than usual, which costs
     * little, as the networks that suit this method are small.
     */
    private static final int MEMORY = 20;

    /**
     * The line search gives up after this many halvings. The step is then a billionth of its first length, and any
     * change of the loss is rounding.
     */
    private static final int HALVINGS = 30;

    /**
     * Armijo's condition, with its usual constant: a step must lower the loss by this share of what the slope predicts.
     */
    private static final double SUFFICIENT = 1e-4;

    private final Script direct = Script.named("lbfgs-direction");
    private final Script remember = Script.named("lbfgs-memory");

    @Override
    public double minimise(ValueTrainer trainer, LabelDataset data, Budget budget) {
        try (NDManager fit = trainer.getManager().newSubManager()) {
            LineSearch search = new LineSearch(trainer, data, fit);
            for (int step = 0; step < budget.steps() && search.advance(step); step++) {
                budget.check().run();
            }
            return search.loss;
        }
    }

    /** Where one fit stands. */
    private final class LineSearch {
        private final ValueTrainer trainer;
        private final LabelDataset data;
        private final NDManager fit;
        private final NDList memory;
        private final NDArray gradient;
        private double loss;

        LineSearch(ValueTrainer trainer, LabelDataset data, NDManager fit) {
            this.trainer = trainer;
            this.data = data;
            this.fit = fit;
            DataType type = trainer.weights().getDataType();
            Shape pairs = new Shape(MEMORY, trainer.weights().size());
            memory = new NDList(fit.zeros(pairs, type), fit.zeros(pairs, type), fit.zeros(new Shape(MEMORY), type));
            ValueTrainer.Evaluation start = trainer.trainBatch(data.whole(fit, 0));
            gradient = start.gradient();
            loss = start.loss().getAsDouble();
        }

        /** Takes a step, and says whether that lowered the loss. */
        boolean advance(int step) {
            try (NDManager scope = fit.newSubManager()) {
                scope.tempAttachAll(gradient, trainer.weights());
                NDArray from = trainer.weights().duplicate();
                NDList found = direct.call(new NDList(gradient).addAll(memory));
                double slope = Torch.doubles(found.get(1))[0];
                for (int halvings = 0; halvings < HALVINGS && slope < 0; halvings++) {
                    double length = Math.scalb(1.0, -halvings);
                    NDArray move = found.head().mul(length);
                    trainer.moveTo(move.add(from));
                    ValueTrainer.Evaluation trial = trainer.trainBatch(data.whole(scope, step));
                    double next = trial.loss().getAsDouble();
                    if (next <= loss + SUFFICIENT * length * slope) {
                        remember.call(new NDList(move, trial.gradient().sub(gradient)).addAll(memory));
                        Torch.copy(trial.gradient(), gradient);
                        boolean lower = next < loss;
                        loss = next;
                        return lower;
                    }
                }
                trainer.moveTo(from);
                return false;
            }
        }
    }
}
