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
import pilambda.internal.model.ModelFile;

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

    /** A class that is not on the tests' class path. */
    private Path compiledBlock() {
        Path source = Fixtures.write(folder.resolve("classes/OnlyOnTheDriver.java"), """
                public class OnlyOnTheDriver implements java.util.function.Supplier<ai.djl.nn.Block> {
                    public ai.djl.nn.Block get() { return new pilambda.TestBlocks.Waves().get(); }
                }""");
        assertThat(javax.tools.ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", source.toString()))
                .isZero();
        return source.getParent();
    }

    /** Executors on one machine inherit the driver's class path, so the driver gets the folder through a loader instead. */
    private static ProcessBuilder withUserClasses(ProcessBuilder command, Path classes) {
        command.environment().put("PILAMBDA_CLASSPATH", classes.toString());
        command.command().replaceAll(word -> word.equals(Main.class.getName()) ? SparkIT.class.getName() : word);
        return command;
    }

    public static void main(String[] arguments) throws IOException {
        Thread.currentThread().setContextClassLoader(new java.net.URLClassLoader(new java.net.URL[] {
            Path.of(System.getenv("PILAMBDA_CLASSPATH")).toUri().toURL()
        }));
        Main.main(arguments);
    }

    @Test
    void losingAnExecutorChangesNoNumber() throws Exception {
        Path classes = compiledBlock();
        Path sweep = CompareTest.sweep(folder, "{class: OnlyOnTheDriver}");
        Fixtures.run(withUserClasses(
                        Fixtures.java(List.of(), Main.class, "compare", sweep, "--out", folder.resolve("local")),
                        classes))
                .ok();
        // Each task is assigned a GPU whose address is no number. The runs fit on the CPU, so that must not matter.
        Path discovery = Fixtures.write(folder.resolve("gpus.sh"), """
                #!/bin/sh
                echo '{"name": "gpu", "addresses": ["GPU-8932f937-d72c-4106-c12f-20bd9faed9f6", "second card"]}'
                """);
        assertThat(discovery.toFile().setExecutable(true)).isTrue();
        ProcessBuilder command = Fixtures.java(
                List.of(
                        "-Dspark.worker.resource.gpu.discoveryScript=" + discovery,
                        "-Dspark.worker.resource.gpu.amount=1",
                        "-Dspark.executor.resource.gpu.amount=1",
                        "-Dspark.task.resource.gpu.amount=1",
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
        Process driver =
                withUserClasses(command, classes).redirectErrorStream(true).start();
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
        assertThat(ModelFile.read(folder.resolve("cluster/runs/0008")).fitted().weights())
                .containsExactly(ModelFile.read(folder.resolve("local/runs/0008"))
                        .fitted()
                        .weights());
    }
}
