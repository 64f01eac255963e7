package pilambda.internal.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import java.util.List;
import pilambda.internal.network.Script;
import pilambda.internal.network.ValueBlock;

/** Adam (Kingma and Ba, 2015), with its usual decay factors. DJL's own hides its state from a checkpoint. */
final class Adam extends Descent {
    private final Script step = Script.of(List.of("gradient", "weights", "rate", "mean", "square"), """
            g = torch.nan_to_num(gradient, 0., 0., 0.)
            _0 = torch.lerp_(mean, g, 0.1)
            _1 = torch.lerp_(square, torch.mul(g, g), 0.001)
            _2 = torch.sub_(weights, torch.mul(torch.div(mean, torch.add(torch.sqrt(square), 1e-12)), rate))
            return annotate(List[Tensor], [])""");

    Adam(ValueBlock block) {
        super(block, 0.9, 0.999);
        allocate(block.size());
        allocate(block.size());
    }

    @Override
    void update(NDArray gradient, NDArray weights, NDArray rate, long count) {
        step.call(new NDList(gradient, weights, rate).addAll(tensors));
    }
}
