package pilambda.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import pilambda.Fixtures;
import pilambda.internal.cli.Main;
import pilambda.internal.compare.CompareTest;
import pilambda.internal.model.Model;

/** A sweep on executors that are processes of their own, on loopback. */
class SparkIT {
    @TempDir
    Path folder;

    /** Spark's workers start executors from a folder of jars, which the tests' class path can stand in for. */
    private Path sparkHome() throws IOException {
        Path jars = Files.createDirectories(folder.resolve("spark/jars"));
        Files.createFile(jars.resolveSibling("RELEASE"));
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            if (entry.endsWith(".jar")) {
                Files.createSymbolicLink(jars.resolve(Math.abs((long) entry.hashCode()) + ".jar"), Path.of(entry));
            }
        }
        return jars.getParent();
    }

    @Test
    void losingAnExecutorChangesNoNumber() throws Exception {
        Path sweep = CompareTest.sweep(folder);
        Fixtures.cli("compare", sweep, "--out", folder.resolve("local")).ok();
        ProcessBuilder command = Fixtures.java(
                List.of(
                        "-Dspark.executor.memory=512m",
                        "-Dspark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1",
                        "-Dspark.local.dir=" + folder.resolve("scratch")),
                Main.class,
                "compare",
                sweep,
                "--out",
                folder.resolve("cluster"),
                "--master",
                "local-cluster[2,1,512]");
        command.environment()
                .putAll(Map.of(
                        "SPARK_HOME",
                        sparkHome().toString(),
                        "SPARK_SCALA_VERSION",
                        "2.13",
                        "SPARK_LOCAL_IP",
                        "127.0.0.1"));
        Process driver = command.redirectErrorStream(true).start();
        try {
            List<String> lines = new ArrayList<>();
            for (String line : (Iterable<String>) driver.inputReader().lines()::iterator) {
                lines.add(line);
                if (line.startsWith("[1/8]")) {
                    List<ProcessHandle> executors = driver.children()
                            .filter(child -> child.info().command().orElse("").endsWith("java"))
                            .toList();
                    assertThat(executors).hasSize(2);
                    assertThat(executors.get(0).destroyForcibly()).isTrue();
                }
            }
            assertThat(driver.waitFor()).as(String.join("\n", lines)).isZero();
            assertThat(lines).anyMatch(line -> line.startsWith("[1/8]"));
        } finally {
            driver.descendants().forEach(ProcessHandle::destroyForcibly);
            driver.destroyForcibly();
        }
        assertThat(CompareTest.results(folder.resolve("cluster")))
                .isDeepEqualTo(CompareTest.results(folder.resolve("local")));
        assertThat(Model.read(folder.resolve("cluster/runs/0008")).fitted().weights())
                .containsExactly(
                        Model.read(folder.resolve("local/runs/0008")).fitted().weights());
    }
}
