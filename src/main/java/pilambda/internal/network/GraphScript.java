package pilambda.internal.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Schedule;
import pilambda.internal.torchscript.TorchCode;

/** A graph as a function of batches of tensors, which autograd can differentiate. */
final class GraphScript {
    private final NDList constants = new NDList();
    private final Function<NDList, NDArray> function;

    /** @param manager owns the graph's constants */
    GraphScript(List<Expr> inputs, Expr output, NDManager manager, DataType type) {
        int same = inputs.indexOf(output);
        if (same >= 0) {
            function = arguments -> arguments.get(same);
            return;
        }
        Schedule schedule = new Schedule(inputs, List.of(output));
        TorchCode code = new TorchCode(schedule, inputs.size());
        schedule.constants()
                .forEach(constant ->
                        constants.add(Torch.tensor(manager, type, constant.data(), TorchCode.shape(constant))));
        String signature = Stream.concat(inputs.stream(), schedule.constants().stream())
                .map(node -> code.name(node) + ": Tensor")
                .collect(Collectors.joining(", "));
        Script script = Script.of("def forward(" + signature + ") -> List[Tensor]:\n"
                + code.statements().indent(-2) + "  return ["
                + code.whole(schedule.outputs().get(0)) + "]");
        function = arguments ->
                script.call(new NDList(arguments).addAll(constants)).head();
    }

    NDArray apply(NDList arguments) {
        return function.apply(arguments);
    }
}
