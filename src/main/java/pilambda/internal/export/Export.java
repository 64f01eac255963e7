package pilambda.internal.export;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.model.AtomicFile;
import pilambda.internal.model.Model;

/** The formats, and the files that each writes. */
public enum Export {
    C,
    ONNX,
    TORCHSCRIPT;

    /**
     * Writes the law in this format.
     *
     * @param single whether C uses float for double; the graphs always do
     * @return the files written
     */
    public List<Path> write(Model model, String name, boolean single, Path directory) {
        if (!name.matches("[A-Za-z][A-Za-z0-9_]{0,59}")) {
            throw new InputException(
                    "--name " + Words.quote(name),
                    "must start with a letter, and hold at most 60 ASCII letters, digits and _");
        }
        Law law = Law.of(model);
        Map<String, byte[]> files = new TreeMap<>(
                switch (this) {
                    case C -> new CFiles(law, name, single).contents();
                    case ONNX -> Map.of(name + ".onnx", new OnnxGraph(law).toBytes(name));
                    case TORCHSCRIPT -> Map.of(name + ".pt", TorchModule.toBytes(law));
                });
        files.forEach((file, bytes) -> AtomicFile.write(directory.resolve(file), bytes));
        return files.keySet().stream().map(directory::resolve).toList();
    }
}
