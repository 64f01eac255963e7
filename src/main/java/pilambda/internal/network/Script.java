package pilambda.internal.network;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.pytorch.engine.PtNDManager;
import ai.djl.pytorch.engine.PtSymbolBlock;
import ai.djl.pytorch.jni.IValueUtils;
import ai.djl.pytorch.jni.JniUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import pilambda.internal.torchscript.TorchArchive;

/**
 * A TorchScript function, made in memory. It reaches what DJL's Java API cannot: {@code torch.grad}, which can
 * differentiate a gradient and leaves nothing behind between calls, and linear algebra. It also makes many tensor
 * operations cost one native call.
 */
public final class Script {
    /** By source. Scripts hold no tensors, so one serves every run, thread and device. */
    private static final Map<String, Script> LOADED = new ConcurrentHashMap<>();

    private final PtSymbolBlock module;

    private Script(String source) {
        PtNDManager manager = (PtNDManager) Torch.engine().newBaseManager(Device.cpu());
        try {
            module = JniUtils.loadModule(
                    manager, new ByteArrayInputStream(new TorchArchive().toBytes(source)), false, false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * The function with this body, loaded on first use.
     *
     * @param arguments the names of the tensors it takes
     * @param body statements, not indented, that return a list of tensors
     */
    public static Script of(List<String> arguments, String body) {
        String signature =
                arguments.stream().map(name -> ", " + name + ": Tensor").collect(Collectors.joining());
        return LOADED.computeIfAbsent(
                "  def forward(self: __torch__.Graph" + signature + ") -> List[Tensor]:\n"
                        + body.stripIndent().indent(4),
                Script::new);
    }

    /** The results belong to the first argument's manager. */
    public NDList call(NDList arguments) {
        return IValueUtils.forward(module, arguments, true);
    }

    public NDList call(NDArray... arguments) {
        return call(new NDList(arguments));
    }

    /** The expression for the gradient of the sum of y, itself differentiable. */
    public static String gradient(String y, String x) {
        return "unchecked_cast(Tensor, torch.grad([torch.sum(" + y + ")], [" + x + "], None, None, True)[0])";
    }

    /** The names prefix0, prefix1 and so on. */
    public static List<String> names(String prefix, int count) {
        return IntStream.range(0, count).mapToObj(k -> prefix + k).toList();
    }
}
