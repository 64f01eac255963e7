package pilambda.internal.network;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.jni.JniUtils;
import java.nio.ByteBuffer;
import pilambda.internal.input.Build;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;

/** The only way into DJL: it opts out of tracking first, and picks the device. */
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
            Throwable root = e;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            throw new Failure(
                    "Training needs the PyTorch native library for " + System.getProperty("os.name") + " on "
                            + System.getProperty("os.arch") + ", which could not be loaded ("
                            + Words.printable(String.valueOf(root.getMessage()))
                            + (Build.isCuda()
                                    ? "): the CUDA build downloads it once, so be online with DJL_OFFLINE unset"
                                    : "): build pilambda on this kind of machine")
                            + ", and check that DJL_CACHE_DIR is writable.",
                    e);
        }
    }

    /** Checks the spelling of a device, without loading anything. */
    public static void checkName(String name) {
        if (!name.matches("auto|cpu|gpu(:\\d{1,3})?")) {
            throw new InputException("unknown device " + Words.quote(name) + "; expected auto, cpu, gpu or gpu:N");
        }
    }

    /** The name that {@link #device} takes. */
    public static String name(Device device) {
        return device.isGpu() ? "gpu:" + device.getDeviceId() : "cpu";
    }

    public static Device device(String name) {
        checkName(name);
        Engine engine = engine();
        int count = name.equals("cpu") ? 0 : engine.getGpuCount();
        if (!name.startsWith("gpu")) {
            return count > 0 ? Device.gpu(0) : Device.cpu();
        }
        int index = name.equals("gpu") ? 0 : Integer.parseInt(name.substring(4));
        if (index >= count) {
            throw new InputException(
                    "the device " + name + " is not available: PyTorch sees " + Words.count(count, "GPU")
                            + (Build.isCuda() ? "" : ", and this is the CPU build (the CUDA build is made with -Dcuda)")
                            + "; use --device cpu");
        }
        return Device.gpu(index);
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
}
