package pilambda.internal.fitting;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.training.dataset.Batch;
import ai.djl.training.dataset.Dataset;
import ai.djl.translate.Batchifier;
import ai.djl.util.Progress;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;

/**
 * The batches of one fit. The labels and the order of their rows go to the device when it starts, and a batch is then
 * gathered there. Its data is the points, and its labels are their rows of the {@link LabelTable} and the metric.
 */
final class LabelDataset implements Dataset, AutoCloseable {
    /**
     * The shuffled row indices for many steps are sent to the device together. This is the most that are sent at once,
     * which is 64 MB of them. Only a very long fit needs more than one transfer.
     */
    private static final int MOST_POSITIONS = 1 << 24;

    private final Script gather = Script.named("batch");
    private final NDManager scope;
    private final NDArray table;
    private final NDArray metric;
    private final NDArray everyRow;
    private final Budget budget;
    private final int count;
    private final int size;

    LabelDataset(LabelTable labels, Budget budget, NDManager manager, DataType type) {
        this.budget = budget;
        scope = manager.newSubManager();
        count = labels.count();
        size = Math.min(budget.batch(), count);
        table = Torch.tensor(scope, type, labels.table(), count, labels.width());
        metric = Torch.tensor(scope, type, labels.metric(), labels.size(), labels.size());
        everyRow = scope.create(IntStream.range(0, count).toArray());
    }

    /** All the rows, as the batch of one step. */
    Batch whole(NDManager manager, int step) {
        return batch(manager, everyRow, 0, count, step);
    }

    private Batch batch(NDManager manager, NDArray positions, int from, int rows, int step) {
        NDManager own = manager.newSubManager();
        NDList parts = gather.call(Torch.part(positions, from, rows, own), table, metric);
        return new Batch(
                own,
                parts.subNDList(0, 1),
                parts.subNDList(1),
                rows,
                Batchifier.STACK,
                Batchifier.STACK,
                step + 1L,
                budget.steps());
    }

    /** A batch for each step of the budget. */
    @Override
    public Iterable<Batch> getData(NDManager manager) {
        return () -> {
            Shuffle shuffle = new Shuffle();
            return IntStream.range(0, budget.steps())
                    .mapToObj(step -> size == count ? whole(manager, step) : shuffle.batchAt(manager, step))
                    .iterator();
        };
    }

    /** Passes over the rows in random order, so that no row comes twice in a pass. */
    private final class Shuffle {
        private final int[] order = IntStream.range(0, count).toArray();
        private final int stepsAtOnce = Math.max(1, MOST_POSITIONS / size);
        private int next;
        private @Nullable NDArray positions;

        Batch batchAt(NDManager manager, int step) {
            if (positions == null || step % stepsAtOnce == 0) {
                Optional.ofNullable(positions).ifPresent(NDArray::close);
                positions = scope.create(draw(Math.min(stepsAtOnce, budget.steps() - step)));
            }
            return batch(manager, positions, step % stepsAtOnce * size, size, step);
        }

        private int[] draw(int steps) {
            int[] drawn = new int[steps * size];
            for (int k = 0; k < drawn.length; k++) {
                next = k % size == 0 && next + size > count ? 0 : next;
                int other = budget.random().nextInt(next, count);
                drawn[k] = order[other];
                order[other] = order[next];
                order[next++] = drawn[k];
            }
            return drawn;
        }
    }

    @Override
    public void prepare(@Nullable Progress progress) {
        // The labels are on the device already.
    }

    @Override
    public void close() {
        scope.close();
    }
}
