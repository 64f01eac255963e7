package pilambda.internal.cli;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.PlantChanges;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.model.Model;
import pilambda.internal.policy.InputSchedule;
import pilambda.internal.policy.Scenario;

/** The options that try a controller on what it was not trained for. */
final class ScenarioOptions {
    /** A simulation takes at least one step for each sample, and some seconds for this many. */
    private static final double MOST_SAMPLES = 2e6;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Option(
            names = "--plant",
            paramLabel = "NAME=VALUE",
            description = "Change a parameter of the plant, and not of the controller. May be repeated.")
    private List<String> changes = new ArrayList<>();

    @Option(
            names = "--period",
            paramLabel = "T",
            description = "Hold each control this long, as a digital controller does. Default: problem.period.")
    private @Nullable Double period;

    Scenario read(Model model) {
        if (period != null && !(period > 0 && Double.isFinite(period))) {
            throw new InputException("--period", "must be a positive number");
        }
        return new Scenario(
                changes.isEmpty() ? null : plant(model), period == null ? 0 : period, InputSchedule.NONE, 0);
    }

    private AnalysedProblem plant(Model model) {
        AnalysedProblem plant = model.plantWith(changes);
        PlantChanges.warnings(model.configuration(), changes).forEach(Output.warnings(spec));
        return plant;
    }

    /** Refuses a period that is too short to simulate for this long. */
    void requireFeasible(double duration) {
        if (period != null && duration / period > MOST_SAMPLES) {
            throw new InputException(
                    "--period",
                    "is too short: a run of " + Words.number(duration) + " would take more than "
                            + Words.number(MOST_SAMPLES) + " samples; leave it out for continuous feedback");
        }
    }
}
