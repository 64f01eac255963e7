package pilambda.internal.torchscript;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import pilambda.internal.formula.Expr;

/** Writes the zip file that {@code torch.jit.load} and DJL open: one module, its methods and its float32 buffers. */
public final class TorchArchive {
    private final Map<String, Expr> buffers = new LinkedHashMap<>();
    private final Map<String, byte[]> entries = new LinkedHashMap<>();

    /** Adds a constant that the methods read as {@code self.NAME}. */
    public void addBuffer(String name, Expr constant) {
        buffers.put(name, constant);
    }

    /** Adds a file that {@code torch.jit.load} returns through {@code _extra_files}. */
    public void addExtraFile(String name, String text) {
        entries.put("extra/" + name, text.getBytes(StandardCharsets.UTF_8));
    }

    /**
     * The finished file.
     *
     * @param methods definitions indented by two spaces, whose {@code self} has the type {@code __torch__.Graph}
     */
    public byte[] toBytes(String methods) {
        StringBuilder code = new StringBuilder("class Graph(Module):\n  __parameters__ = []\n  __buffers__ = [");
        buffers.keySet().forEach(name -> code.append('"').append(name).append("\", "));
        code.append("]\n  training : bool\n");
        buffers.keySet().forEach(name -> code.append("  ").append(name).append(" : Tensor\n"));
        entries.put("version", latin("3\n"));
        entries.put("constants.pkl", latin("\200\002)."));
        entries.put("code/__torch__.py", latin(code + methods));
        entries.put("data.pkl", latin(pickle()));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> file : entries.entrySet()) {
                ZipEntry entry = new ZipEntry("graph/" + file.getKey());
                CRC32 sum = new CRC32();
                sum.update(file.getValue());
                entry.setMethod(ZipEntry.STORED);
                entry.setSize(file.getValue().length);
                entry.setCrc(sum.getValue());
                entry.setTimeLocal(java.time.LocalDateTime.of(2000, 1, 1, 0, 0));
                zip.putNextEntry(entry);
                zip.write(file.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** The module's state in pickle protocol 2, one character a byte. Each tensor's storage is a file of its own. */
    private String pickle() {
        StringBuilder out = new StringBuilder("\200\002c__torch__\nGraph\n)\201}(")
                .append(string("training"))
                .append('\211');
        int key = 0;
        for (Map.Entry<String, Expr> buffer : buffers.entrySet()) {
            Expr constant = buffer.getValue();
            ByteBuffer storage =
                    ByteBuffer.allocate(Float.BYTES * constant.size()).order(ByteOrder.LITTLE_ENDIAN);
            Arrays.stream(constant.data()).forEach(value -> storage.putFloat((float) value));
            entries.put("data/" + key, storage.array());
            long[] shape = TorchCode.shape(constant);
            out.append(string(buffer.getKey()))
                    .append("ctorch._utils\n_rebuild_tensor_v2\n((")
                    .append(string("storage"))
                    .append("ctorch\nFloatStorage\n");
            out.append(string(String.valueOf(key++)))
                    .append(string("cpu"))
                    .append(integer(constant.size()))
                    .append("tQ")
                    .append(integer(0));
            out.append('(')
                    .append(integer(shape[0]))
                    .append(integer(shape[1]))
                    .append("t(")
                    .append(integer(shape[1]))
                    .append(integer(1));
            out.append("t\211ccollections\nOrderedDict\n)RtR");
        }
        return out.append("ub.").toString();
    }

    private static String string(String text) {
        return "X" + integer(text.length()).substring(1) + text;
    }

    private static String integer(long value) {
        byte[] bytes = ByteBuffer.allocate(Integer.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt((int) value)
                .array();
        return "J" + new String(bytes, StandardCharsets.ISO_8859_1);
    }

    private static byte[] latin(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }
}
