package pilambda.internal.network;

import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.AbstractBlock;
import ai.djl.nn.Parameter;
import ai.djl.training.ParameterStore;
import ai.djl.util.PairList;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.Weights;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Schedule;
import pilambda.internal.torchscript.TorchCode;

/** The DJL block of a graph: from (batch, inputs) to (batch, outputs), with a parameter for each of the graph's slots. */
final class GraphBlock extends AbstractBlock {
    private final List<Parameter> slots = new ArrayList<>();
    private final List<Expr> constants;
    private final NDList tensors = new NDList();
    private final Script script;
    private final int outputs;

    GraphBlock(Expr input, Weights weights, Expr output) {
        List<Expr> inputs = new ArrayList<>(List.of(input));
        for (Weights.Slot slot : weights.slots()) {
            Expr node = slot.node();
            Parameter.Builder parameter = Parameter.builder()
                    .setName(slot.name())
                    .optInitializer(ai.djl.training.initializer.Initializer.ZEROS);
            slots.add(addParameter(parameter
                    .setType(node.isMatrix() ? Parameter.Type.WEIGHT : Parameter.Type.BIAS)
                    .optShape(node.isMatrix() ? new Shape(node.rows(), node.columns()) : new Shape(node.size()))
                    .build()));
            inputs.add(node);
        }
        Schedule schedule = new Schedule(inputs, List.of(output));
        TorchCode code = new TorchCode(schedule, 1);
        constants = schedule.constants();
        script = Script.of(
                Stream.concat(inputs.stream(), constants.stream())
                        .map(code::name)
                        .toList(),
                code.statements() + "    return ["
                        + code.whole(schedule.outputs().get(0)) + "]");
        outputs = output.size();
    }

    @Override
    protected void initializeChildBlocks(NDManager manager, DataType type, Shape... shapes) {
        constants.forEach(
                constant -> tensors.add(Torch.tensor(manager, type, constant.data(), TorchCode.shape(constant))));
    }

    @Override
    protected NDList forwardInternal(
            ParameterStore store, NDList inputs, boolean training, @Nullable PairList<String, Object> options) {
        NDList arguments = new NDList(inputs.head());
        slots.forEach(slot -> arguments.add(store.getValue(slot, inputs.head().getDevice(), training)));
        return script.call(arguments.addAll(tensors));
    }

    @Override
    public Shape[] getOutputShapes(Shape[] shapes) {
        return new Shape[] {new Shape(shapes[0].get(0), outputs)};
    }
}
