package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.config.Configuration;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;

/** Checks a GPU against the CPU. It is skipped on a machine without one. */
class DeviceTest {
    @ParameterizedTest
    @ValueSource(strings = {"adam", "lbfgs", "soap"})
    void aGpuTrainsAsTheCpuDoes(String optimizer) {
        assumeTrue(Torch.device("auto").isGpu(), "no GPU");
        Configuration configuration = Fixtures.configure(
                Fixtures.QUARTIC, "training={iterations: 6, precision: float64, optimizer: " + optimizer + "}");
        TrainingTask task = new TrainingTask(
                configuration.analyse(), configuration.architecture(), configuration.settings(), 0, null);
        double onCpu = Fixtures.at(
                        Fixtures.train(configuration, 0, Fixtures.WORKERS)
                                .state()
                                .current()
                                .fitted(),
                        0.8)
                .value();
        try (Trainer trainer =
                new Trainer(task, NetworkSource.of(null, () -> Torch.device("gpu")), Fixtures.WORKERS, state -> {})) {
            assertThat(Fixtures.at(trainer.run(null).state().current().fitted(), 0.8)
                            .value())
                    .isCloseTo(onCpu, withinPercentage(0.5));
        }
    }
}
