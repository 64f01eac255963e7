package pilambda.internal.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import java.util.List;
import java.util.stream.Stream;
import pilambda.internal.input.Words;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;

/** μ·(value error) + (1 − μ)·(gradient error) on a dataset, and its gradient in the block's parameters, on the device. */
final class Loss implements AutoCloseable {
    private final ValueBlock block;
    private final NDManager scope;
    private final Dataset data;
    private final NDArray table;
    private final NDArray metric;
    private final NDArray shares;
    private final Script pick;
    private final Script evaluate;

    Loss(ValueBlock block, Dataset data, double mu) {
        this.block = block;
        this.data = data;
        scope = block.manager().newSubManager();
        int n = data.size();
        table = Torch.tensor(scope, block.type(), data.table(), data.count(), data.width());
        metric = Torch.tensor(scope, block.type(), data.metric(), n, n);
        shares = Torch.tensor(scope, block.type(), new double[] {mu, 1 - mu}, 2);
        pick = Script.of(List.of("rows", "table"), Words.format("""
                batch = torch.index_select(table, 0, rows)
                return [torch.requires_grad_(torch.contiguous(torch.narrow(batch, 1, 0, %d))), batch]""", n));
        List<String> parameters = Script.names("p", block.parameters().size());
        String penalty = Double.isInfinite(data.knee())
                ? "squares"
                : Words.format(
                        "torch.div(squares, torch.add(torch.sqrt(torch.add(torch.div(squares, %.6e), 1)), 1))",
                        data.knee() * data.knee());
        evaluate = Script.of(
                Stream.concat(Stream.of("z", "batch", "out", "metric", "shares"), parameters.stream())
                        .toList(),
                Words.format("""
                _z, a, b, c, e, f, = torch.split_with_sizes(batch, [%1$d, 1, 1, 1, %1$d, %1$d], 1)
                y = torch.reshape(out, [-1, 1])
                slope = %2$s
                value = torch.sub(torch.mul(a, y), b)
                error = torch.mm(torch.addcmul(torch.addcmul(torch.neg(f), e, y), c, slope), metric)
                squares = torch.cat([torch.mul(value, value), torch.sum(torch.mul(error, error), [1], True)], 1)
                loss = torch.mean(torch.mv(%3$s, shares))
                parameters = [%4$s]
                gradients = torch.grad([loss], parameters, None, None, False, True)
                parts = annotate(List[Tensor], [])
                for k in range(torch.len(parameters)):
                  part = gradients[k]
                  if torch.__is__(part, None):
                    _0 = torch.append(parts, torch.flatten(torch.zeros_like(parameters[k])))
                  else:
                    _1 = torch.append(parts, torch.flatten(unchecked_cast(Tensor, part)))
                return [torch.detach(loss), torch.cat(parts, 0)]""", n, Script.gradient("y", "z"), penalty, String.join(", ", parameters)));
    }

    int count() {
        return data.count();
    }

    /** The loss and its flat gradient on some rows, at the block's parameters. Both belong to the rows' manager. */
    NDList on(NDArray rows) {
        NDList batch = pick.call(rows, table);
        NDArray output = block.forward(batch.head());
        return evaluate.call(batch.addAll(new NDList(output, metric, shares)).addAll(block.parameters()));
    }

    /** The same on all rows. */
    NDList onAll(NDManager manager) {
        return on(manager.arange(0, data.count(), 1, DataType.INT64));
    }

    @Override
    public void close() {
        scope.close();
    }
}
