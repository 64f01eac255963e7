package pilambda.internal.export;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import pilambda.internal.input.Json;
import pilambda.internal.input.Resources;
import pilambda.internal.problem.PointLayout;

/** The law as a Functional Mock-up Unit of FMI 2.0: its description, its C sources, and if possible a binary. */
record Fmu(Law law, String name, Consumer<String> warn) {
    byte[] toBytes() {
        Map<String, byte[]> sources = new TreeMap<>(new CFiles(law, name, false).contents());
        String guid = "{"
                + UUID.nameUUIDFromBytes(
                        (new String(requireNonNull(sources.get(name + ".c")), StandardCharsets.US_ASCII)
                                        + Json.write(law.metadata()))
                                .getBytes(StandardCharsets.UTF_8))
                + "}";
        FmuDescription description = new FmuDescription(law, name, guid);
        sources.put(name + "_fmu.c", wrapper(guid, description.startValues()).getBytes(StandardCharsets.US_ASCII));
        Map<String, byte[]> entries = new TreeMap<>(SharedLibrary.of(name, sources, warn));
        entries.put("modelDescription.xml", description.toBytes());
        sources.forEach((file, bytes) -> entries.put("sources/" + file, bytes));
        return zipped(entries);
    }

    /** The name goes in last, since it may be spelt like one of the other marks. */
    private String wrapper(String guid, double[] starts) {
        PointLayout layout = law.problem().layout();
        return Resources.text("export/fmu.c")
                .replace("KNOWN_COUNT", String.valueOf(starts.length))
                .replace(
                        "START_VALUES",
                        Arrays.stream(starts).mapToObj(String::valueOf).collect(Collectors.joining(", ")))
                .replace(
                        "ARGUMENTS",
                        (layout.clock() == null ? "" : "state->time, ") + "x"
                                + (layout.hasInputs() ? ", x + NAME_STATES" : ""))
                .replace("GUID", guid)
                .replace("NAME", name);
    }

    private static byte[] zipped(Map<String, byte[]> entries) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                zip.putNextEntry(new ZipEntry(entry.getKey()));
                zip.write(entry.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }
}
