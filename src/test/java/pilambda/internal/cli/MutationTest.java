package pilambda.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import pilambda.Fixtures;
import pilambda.internal.input.Json;
import pilambda.internal.model.Model;
import pilambda.internal.store.ChecksummedJson;

/** Damaged input may work or be refused, but never ends in an unexpected exception. */
@org.junit.jupiter.api.Timeout(120)
class MutationTest {
    private static final List<String> SCRAPS = List.of(
            "", "", " ", "\n", ":", ",", "[", "]", "{", "}", "(", "\"", "-", "0", "1e308", "*a", "&a ", "!!x ", "nan",
            "@", "^", "x", "\0", "\t", "null", "[]", "#", ";");

    private static String mutated(String text, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int at = random.nextInt(text.length());
        return text.substring(0, at)
                + SCRAPS.get(random.nextInt(SCRAPS.size()))
                + text.substring(Math.min(text.length(), at + random.nextInt(4)));
    }

    private static void assertHandled(String name, String text, Function<Path, Fixtures.Result> command)
            throws IOException {
        Path folder = Files.createTempDirectory("mutation");
        Fixtures.Result result = command.apply(Fixtures.write(folder.resolve(name), text));
        Files.delete(folder.resolve(name));
        Files.delete(folder);
        assertThat(result.status()).as("%s%n%s", result.err(), text).isIn(0, 2);
    }

    @Property(tries = 300, seed = "3")
    void configurations(@ForAll long seed) throws IOException {
        assertHandled(
                "p.yaml",
                mutated(
                        Fixtures.PENDULUM
                                + "  parameters: {A: [[1, 2], [3, 4]]}\nnetwork: {hidden: [8]}\ntraining: {initial_policy: {u: -omega}}\n",
                        seed),
                file -> Fixtures.cli("check", file));
    }

    @Property(tries = 150, seed = "4")
    void tables(@ForAll long seed) throws IOException {
        assertHandled(
                "t.csv",
                mutated(mutated("theta,omega\n1,2\n\"3\",4.5\n", seed), seed + 1),
                file -> Fixtures.cli("predict", "src/test/resources/format-1/anchored", file));
        assertHandled(
                "A.csv",
                mutated(mutated("1,2\n3,4.5\n", seed), seed + 1),
                file -> Fixtures.cli("check", "configs/pendulum.yaml", "--set", "problem.parameters.A.file=" + file));
    }

    /** The checksum would catch every change, so half of the changed files get a valid one. */
    @Property(tries = 200, seed = "5")
    void models(@ForAll long seed) throws IOException {
        Path original = Path.of("src/test/resources/format-1/anchored", Model.FILE);
        String body = mutated(Json.write(ChecksummedJson.read(original)).substring(1), seed);
        String text = seed % 2 == 0
                ? mutated(Files.readString(original), seed)
                : "{\n  \"format\" : 1,\n  \"length\" : " + body.length() + ",\n  \"sha256\" : \""
                        + ChecksummedJson.digest(body) + "\"," + body;
        assertHandled(
                Model.FILE,
                text,
                file -> Fixtures.cli("predict", file.getParent(), "src/test/resources/format-1/states.csv"));
    }
}
