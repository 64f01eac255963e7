package pilambda.internal.run;

import ai.djl.nn.Block;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.evaluation.Assessment;
import pilambda.internal.evaluation.Reference;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.model.Model;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Scenario;
import pilambda.internal.value.CompiledValue;
import pilambda.internal.value.FeedbackLaw;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.ValueFunction;

/** A model with a value function that can run: its graph, or else its block by autograd. */
public record LoadedModel(Model model, ValueFunction value) {
    /** Frees a block once nothing uses it. */
    private static final class Native {
        static final Cleaner CLEANER = Cleaner.create();
    }

    /** A model that needs no block. */
    public static LoadedModel of(Model model) {
        if (!model.fitted().trace().isComplete()) {
            String name = model.fitted().network().architecture().className();
            throw new InputException("the network's block has no graph, because "
                    + model.fitted().trace().obstacle() + ". So it runs only as Java code: "
                    + (name.isEmpty() ? "" : "pass --allow-class " + Words.quote(name) + ", or ")
                    + "give its supplier to Controller.load");
        }
        return new LoadedModel(model, new CompiledValue(model.problem().point(), model.value("")));
    }

    /** A model with the maker of its block, which is asked only if there is no graph. A block that can now be traced is. */
    public static LoadedModel of(Model model, Supplier<Block> block) {
        if (model.fitted().trace().isComplete()) {
            return of(model);
        }
        NetworkSource networks = NetworkSource.onHost(
                block, (long) model.provenance().get("seed").number());
        FittedNetwork traced = networks.traced(model.fitted(), model.fitted().weights());
        ValueFunction value = networks.value(traced);
        Native.CLEANER.register(value, networks::close);
        return new LoadedModel(model.with(traced), value);
    }

    /** The law as deployed, with the value. */
    public Policy policy() {
        return Policy.of(model.analysed(), model.law(), value);
    }

    /** Gives each caller a law of its own. */
    public Supplier<FeedbackLaw> laws() {
        return FeedbackLaw.factory(model.analysed(), model.law(), value);
    }

    /** Evidence from this many starts, and from a table of optima if there is one, of whose columns it may warn. */
    public Assessment assess(
            Scenario scenario, int starts, @Nullable Path reference, int threads, Consumer<String> warn) {
        Reference.Optima optima = reference == null ? null : Reference.Optima.read(reference, model.problem(), warn);
        try (Workers workers = new Workers(threads)) {
            return new Assessment(
                    policy().under(scenario), starts, model.configuration().criterion(), optima, workers);
        }
    }
}
