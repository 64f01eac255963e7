package pilambda.internal.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ai.djl.Device;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.cli.Main;

/** The choice of device, on machines that are only described or mocked. */
class DevicesTest {
    private static final int LARGE = 1_000_000;
    private static final OptionalInt ANY = OptionalInt.empty();

    private static Devices machine(int driver, int toolkit, Integer... cards) {
        return new Devices(true, () -> new Cuda(true, driver, toolkit, List.of(cards)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            12080 | 0     |    | gpu   | gpu is not available: the CUDA toolkit's libcudart is not on the library path (12.8 or later; a driver alone is not enough); or
            12080 | 12040 | 80 | gpu   | available: the CUDA toolkit is 12.4, and 12.8 or later is needed; or
            0     | -1    |    | gpu   | available: no NVIDIA driver was found; or
            11080 | 12080 |    | gpu   | the NVIDIA driver supports CUDA 11.8, which is too old for 12.8
            12080 | 12080 |    | gpu   | available: the driver finds no card
            12080 | 12080 | 61 | gpu   | compute capability 6.1, and 7.5 or more is needed
            12080 | 12090 | 80 | gpu:1 | there is no card 1, only 1 card
            """)
    void aMissingGpuIsExplained(int driver, int toolkit, Integer card, String request, String message) {
        Devices devices = machine(driver, toolkit, Stream.ofNullable(card).toArray(Integer[]::new));
        assertThatThrownBy(() -> devices.new Claim(request, ANY)).hasMessageContaining(message);
    }

    @Test
    void autoTakesAGpuOnlyForALargeNetworkAndSaysWhy() {
        Devices devices = machine(12080, 12080, 80);
        Devices.Claim small = devices.new Claim("auto", ANY);
        assertThat(small.settle(5000)).isEqualTo(Device.cpu());
        assertThat(small.describe()).startsWith("cpu, because the network has 5000 parameters");
        assertThat(devices.new Claim("auto", ANY).settle(LARGE)).isEqualTo(Device.gpu(0));
        assertThat(devices.new Claim("cpu", OptionalInt.of(0)).settle(LARGE)).isEqualTo(Device.cpu());
        Devices.Claim lacking = machine(12080, 0).new Claim("auto", ANY);
        assertThat(lacking.settle(LARGE)).isEqualTo(Device.cpu());
        assertThat(lacking.describe()).contains("libcudart");
    }

    @Test
    void runsSpreadOverTheUsableCardsUnlessOneIsAssigned() {
        Devices devices = machine(12080, 12080, 80, 61, 90);
        List<Devices.Claim> claims =
                Stream.generate(() -> devices.new Claim("gpu", ANY)).limit(4).toList();
        assertThat(claims.stream().map(claim -> claim.settle(1).getDeviceId())).containsExactly(0, 2, 0, 2);
        claims.get(1).close();
        assertThat(devices.new Claim("auto", ANY).settle(LARGE)).isEqualTo(Device.gpu(2));
        assertThat(devices.new Claim("gpu:0", OptionalInt.of(2)).settle(1)).isEqualTo(Device.gpu(2));
    }

    @Test
    void theToolkitIsAskedThroughItsLibrary(@TempDir Path folder) {
        assumeTrue(System.getProperty("os.name").equals("Linux"));
        Path source = Fixtures.write(folder.resolve("cudart.c"), """
                int cudaGetDeviceCount(int *count) { *count = 1; return 0; }
                int cudaRuntimeGetVersion(int *version) { *version = 11070; return 0; }
                int cudaDeviceGetAttribute(int *value, int which, int card) { *value = which == 75 ? 6 : 1; return 0; }
                """);
        Fixtures.run(Fixtures.require("gcc"), "-shared", "-fPIC", source, "-o", folder.resolve("libcudart.so"))
                .ok();
        Fixtures.Result result = Fixtures.run(Fixtures.java(
                List.of("-Djna.library.path=" + folder),
                Main.class,
                "train",
                "configs/lq1.yaml",
                "--device",
                "gpu",
                "--out",
                folder.resolve("out")));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("the CUDA toolkit is 11.7", "compute capability 6.1");
    }
}
