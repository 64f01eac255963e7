package pilambda.internal.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import pilambda.internal.evaluation.Assessment;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Json;
import pilambda.internal.policy.Scenario;
import pilambda.internal.run.LoadedModel;

@Command(description = "Give evidence of how good a controller is.")
final class EvaluateCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private final ModelArgument argument = new ModelArgument();

    @Mixin
    private final ThreadsOption threads = new ThreadsOption();

    @Mixin
    private final ScenarioOptions scenario = new ScenarioOptions();

    @Option(
            names = "--reference",
            paramLabel = "OPTIMA.csv",
            description = "Starts with their optimal 'value', to measure the gap against.")
    private @Nullable Path reference;

    @Option(names = "--starts", paramLabel = "N", description = "How many starts to simulate. Default: 100.")
    private int starts = Assessment.DEFAULT_STARTS;

    @Option(names = "--json", description = "Print JSON, in which a figure that is missing or infinite is null.")
    private boolean json;

    @Override
    public void run() {
        if (starts < 1 || starts > 100_000) {
            throw new InputException("--starts", "must be between 1 and 100000");
        }
        LoadedModel loaded = argument.load();
        Scenario tried = scenario.read(loaded.model());
        scenario.requireFeasible(loaded.model().analysed().times().duration());
        Assessment assessment = loaded.assess(tried, starts, reference, threads.count(), Output.warnings(spec));
        if (json) {
            spec.commandLine().getOut().print(Json.write(assessment.json()));
        } else {
            Output.facts(spec.commandLine().getOut(), assessment.facts());
        }
    }
}
