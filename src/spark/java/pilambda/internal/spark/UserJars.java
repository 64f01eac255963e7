package pilambda.internal.spark;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import pilambda.internal.input.InputException;

/** The user's class path as jars, which is the only form in which Spark sends classes to its executors. */
final class UserJars {
    private static final Pattern PROVIDED =
            Pattern.compile("spark-|scala-|hadoop-|log4j-|slf4j-|netty-|jersey-|rocksdbjni");

    private UserJars() {}

    /** This program and its libraries, less those that every executor has with Spark. */
    static List<Path> own() {
        return of(System.getProperty("java.class.path")).stream()
                .filter(jar ->
                        !PROVIDED.matcher(String.valueOf(jar.getFileName())).lookingAt())
                .toList();
    }

    static List<Path> of(String classPath) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(classPath)
                .filter(entry -> !entry.isEmpty())
                .flatMap(UserJars::jars)
                .toList();
    }

    private static Stream<Path> jars(String entry) {
        boolean wildcard = entry.endsWith("*");
        Path path = Path.of(wildcard ? entry.substring(0, entry.length() - 1) : entry)
                .toAbsolutePath();
        if (!Files.isDirectory(path)) {
            return Stream.of(path).filter(Files::isRegularFile);
        }
        try (Stream<Path> found = Files.walk(path, wildcard ? 1 : Integer.MAX_VALUE)) {
            List<Path> files = found.filter(Files::isRegularFile).toList();
            return wildcard
                    ? files.stream().filter(file -> file.toString().endsWith(".jar"))
                    : Stream.of(packed(path, files));
        } catch (IOException e) {
            throw InputException.unreadable(path.toString(), e);
        }
    }

    /** Only the classes and our own resources are taken, since the folder may well be the working one, with all its data and results. */
    private static Path packed(Path folder, List<Path> files) throws IOException {
        Path jar = Files.createTempFile("pilambda-classes", ".jar");
        jar.toFile().deleteOnExit();
        boolean own = Files.exists(folder.resolve("pilambda/build.properties"));
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), new Manifest())) {
            for (Path file : files) {
                if (file.toString().endsWith(".class")
                        || (own && folder.relativize(file).startsWith("pilambda"))) {
                    out.putNextEntry(
                            new JarEntry(folder.relativize(file).toString().replace(File.separatorChar, '/')));
                    Files.copy(file, out);
                }
            }
        }
        return jar;
    }
}
