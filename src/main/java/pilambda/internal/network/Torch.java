package pilambda.internal.network;

import ai.djl.engine.Engine;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.nio.ByteBuffer;
import pilambda.internal.input.Build;
import pilambda.internal.input.Failure;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;

/** The only way into DJL: it opts out of tracking first. It also moves numbers to and from tensors. */
public final class Torch {
    static {
        Build.keepDjlOffline();
    }

    private Torch() {}

    /** Loads the native library, once. */
    public static Engine engine() {
        try {
            return Engine.getEngine("PyTorch");
        } catch (RuntimeException | LinkageError e) {

            throw new Failure(
                    "Training needs the PyTorch native library for " + System.getProperty("os.name") + " on "
                            + System.getProperty("os.arch") + ", which could not be loaded ("
                            + Words.rootCause(e)
                            + (Build.isCuda()
                                    ? "): the CUDA build downloads it once, so be online with DJL_OFFLINE unset"
                                    : "): build pilambda on this kind of machine")
                            + ", and check that DJL_CACHE_DIR is writable. It needs glibc 2.29 on Linux, and the Visual C++ runtime on Windows.",
                    e);
        }
    }

    /**
     * Sets libtorch's per-thread switches. One thread a network suits these sizes, and keeps sums in one order. The
     * graph optimiser would change a script's arithmetic after its first calls.
     */
    public static void prepareThread() {
        JniUtils.setGradMode(true);
        JniUtils.setGraphExecutorOptimize(false);
        JniUtils.setNumThreads(1);
    }

    /** A tensor of this type on the manager's device. Nothing passes through float32 unless that is the type. */
    public static NDArray tensor(NDManager manager, DataType type, double[] values, long... shape) {
        ByteBuffer bytes = manager.allocateDirect(values.length * type.getNumOfBytes());
        if (type == DataType.FLOAT64) {
            bytes.asDoubleBuffer().put(values);
        } else {
            for (double value : values) {
                bytes.putFloat((float) value);
            }
            bytes.rewind();
        }
        return manager.create(bytes, new Shape(shape), type);
    }

    public static double[] doubles(NDArray tensor) {
        if (tensor.getDataType() == DataType.FLOAT64) {
            return tensor.toDoubleArray();
        }
        float[] floats = tensor.toFloatArray();
        return Vectors.of(floats.length, i -> floats[i]);
    }

    /** The entries of several tensors, one after another. */
    public static double[] doubles(NDList tensors) {
        return Vectors.join(tensors.stream().map(Torch::doubles).toArray(double[][]::new));
    }

    /** The reverse, for tensors that are {@link Script#listed}. No values leave them as they are. */
    public static void fill(NDList tensors, double[] values) {
        if (values.length > 0) {
            try (NDArray flat =
                    tensor(tensors.head().getManager(), tensors.head().getDataType(), values, values.length)) {
                Script.named("scatter").call(new NDList(flat).addAll(tensors));
            }
        }
    }

    /** A view of part of a vector. No number goes to the device for it. */
    public static NDArray part(NDArray vector, long from, long length, NDManager owner) {
        NDArray view = JniUtils.slice((PtNDArray) vector, 0, from, from + length, 1);
        view.attach(owner);
        return view;
    }

    /** Copies a vector into another on the same device. DJL's {@code copyTo} would go through the host. */
    public static void copy(NDArray from, NDArray into) {
        Script.of(
                        "def forward(source: Tensor, target: Tensor) -> List[Tensor]:\n  torch.copy_(target, source)\n  return annotate(List[Tensor], [])")
                .call(from, into);
    }
}
