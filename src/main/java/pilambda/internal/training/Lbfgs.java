package pilambda.internal.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import java.util.List;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;

/** Limited-memory BFGS on the whole dataset, with backtracking. Only the line search's scalars come to the host. */
final class Lbfgs implements Optimizer {
    private static final int MEMORY = 20;
    private static final int HALVINGS = 30;

    private final ValueBlock block;

    /** The two-loop recursion. Rows run from oldest to newest, and one with an inverse curvature of 0 has no effect. */
    private final Script direct = Script.of(List.of("g", "s", "y", "inverse"), """
            q = torch.neg(g)
            count = torch.size(s, 0)
            factors = annotate(List[Tensor], [])
            for back in range(count):
              k = torch.sub(torch.sub(count, 1), back)
              factor = torch.mul(torch.select(inverse, 0, k), torch.dot(torch.select(s, 0, k), q))
              _0 = torch.append(factors, factor)
              q = torch.addcmul(q, factor, torch.select(y, 0, k), value=-1)
            newest = torch.select(y, 0, -1)
            curvature = torch.mul(torch.select(inverse, 0, -1), torch.dot(newest, newest))
            q = torch.div(q, torch.where(torch.gt(curvature, 0), curvature, torch.clamp_min(torch.norm(g), 1.)))
            for k0 in range(count):
              excess = torch.mul(torch.select(inverse, 0, k0), torch.dot(torch.select(y, 0, k0), q))
              q = torch.addcmul(q, torch.sub(factors[torch.sub(torch.sub(count, 1), k0)], excess), torch.select(s, 0, k0))
            return [q, torch.dot(q, g)]""");

    /** Keeps a pair if its curvature is positive. */
    private final Script remember = Script.of(List.of("step", "change", "s", "y", "inverse"), """
            product = torch.dot(step, change)
            good = torch.gt(product, torch.add(torch.mul(torch.mul(torch.norm(step), torch.norm(change)), 1e-8), 1e-36))
            _0 = torch.copy_(s, torch.where(good, torch.cat([torch.slice(s, 0, 1), torch.unsqueeze(step, 0)], 0), s))
            _1 = torch.copy_(y, torch.where(good, torch.cat([torch.slice(y, 0, 1), torch.unsqueeze(change, 0)], 0), y))
            _2 = torch.copy_(inverse, torch.where(good, torch.cat([torch.slice(inverse, 0, 1), torch.unsqueeze(torch.reciprocal(product), 0)], 0), inverse))
            return annotate(List[Tensor], [])""");

    private final Script accept = Script.of(
            List.of("trial", "slope", "weights", "gradient"),
            "return [torch.copy_(weights, trial), torch.copy_(gradient, slope)]");

    Lbfgs(ValueBlock block) {
        this.block = block;
    }

    @Override
    public double minimise(Loss loss, NDArray weights, Budget budget) {
        try (NDManager fit = block.manager().newSubManager()) {
            Shape pairs = new Shape(MEMORY, weights.size());
            NDList history = new NDList(
                    fit.zeros(pairs, block.type()),
                    fit.zeros(pairs, block.type()),
                    fit.zeros(new Shape(MEMORY), block.type()));
            block.assign(weights);
            NDList start = loss.onAll(fit);
            double value = Torch.doubles(start.head())[0];
            for (int step = 0; step < budget.steps(); step++) {
                budget.check().run();
                double next = step(loss, weights, start.get(1), value, history);
                if (!(next < value)) {
                    break;
                }
                value = next;
            }
            return value;
        }
    }

    /** Returns the new loss, or the old one if no step lowers it. */
    private double step(Loss loss, NDArray weights, NDArray gradient, double value, NDList history) {
        try (NDManager scope = block.manager().newSubManager()) {
            scope.tempAttachAll(gradient);
            NDList found = direct.call(new NDList(gradient).addAll(history));
            double descent = Torch.doubles(found.get(1))[0];
            for (int halvings = 0; halvings < HALVINGS && descent < 0; halvings++) {
                double length = Math.scalb(1.0, -halvings);
                NDArray move = found.head().mul(length);
                NDArray trial = move.add(weights);
                block.assign(trial);
                NDList result = loss.onAll(scope);
                double next = Torch.doubles(result.head())[0];
                if (next <= value + 1e-4 * length * descent) {
                    remember.call(new NDList(move, result.get(1).sub(gradient)).addAll(history));
                    accept.call(trial, result.get(1), weights, gradient);
                    return next;
                }
            }
            return value;
        }
    }

    @Override
    public double[] state() {
        return new double[0];
    }

    @Override
    public void restore(double[] state) {
        // Each fit starts with an empty memory.
    }
}
