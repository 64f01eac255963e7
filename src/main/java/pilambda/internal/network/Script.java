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
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import pilambda.internal.input.Resources;
import pilambda.internal.torchscript.TorchArchive;

/**
 * A TorchScript function from tensors to a list of them. It reaches what DJL's Java API cannot: {@code torch.grad}, which
 * can differentiate a gradient and leaves nothing behind between calls, and linear algebra. It also makes many tensor
 * operations cost one native call, and takes numbers without copying them to the device.
 */
public final class Script {
    /** By source. Scripts hold no tensors, so one serves every run, thread and device. */
    private static final Map<String, Script> LOADED = new ConcurrentHashMap<>();

    /** DJL passes all tensors of a name that ends like this as one list. */
    private static final String LIST = "list[]";

    private final PtSymbolBlock module;

    private Script(String source) {
        PtNDManager manager = (PtNDManager) Torch.engine().newBaseManager(Device.cpu());
        String methods = source.replaceAll("(?m)^(def \\w+\\()", "$1self: __torch__.Graph, ")
                .indent(2);
        try {
            module = JniUtils.loadModule(
                    manager, new ByteArrayInputStream(new TorchArchive().toBytes(methods)), false, false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The function {@code forward} of this source. */
    static Script of(String source) {
        return LOADED.computeIfAbsent(source, Script::new);
    }

    /** One of the resources in {@code pilambda/scripts}. */
    public static Script named(String name) {
        return named(name, Map.of());
    }

    /** The same, with values for the names that it spells in capitals. */
    public static Script named(String name, Map<String, Object> constants) {
        String source = Resources.text("scripts/" + name + ".torchscript");
        for (Map.Entry<String, Object> constant : constants.entrySet()) {
            source = source.replace(constant.getKey(), constant.getValue().toString());
        }
        return of(source);
    }

    /** Marks a tensor as an item of a script's one list argument, for good. */
    public static NDArray listed(NDArray tensor) {
        tensor.setName(LIST);
        return tensor;
    }

    /** The results belong to the first argument's manager. */
    public NDList call(NDList arguments) {
        return IValueUtils.forward(module, arguments, true);
    }

    public NDList call(NDArray... arguments) {
        return call(new NDList(arguments));
    }
}
