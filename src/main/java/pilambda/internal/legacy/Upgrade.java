package pilambda.internal.legacy;

import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.problem.Problem;
import pilambda.internal.store.Stored;
import pilambda.internal.store.StoredGraphs;

/** Turns a parsed file of formats 1 to 4 into one of format 5. A file of a later format is returned as it is. */
public final class Upgrade {
    /** The keys of a model that change. Format 1 has no {@code law}, which was always the minimiser. */
    record OldModel(
            StoredAnalysis analysis,
            StoredNetwork network,
            @Stored.Omissible @Nullable LawKind law) {}

    /** The keys of a checkpoint that change. */
    record OldCheckpoint(
            StoredAnalysis analysis,
            StoredNetwork current,
            boolean started,
            @Stored.Omissible @Nullable StoredNetwork best) {}

    private Upgrade() {}

    /** A model file in the current format, given the problem that its configuration describes. */
    public static Node model(Node file, Problem problem) {
        if (file.get(StoredGraphs.KEY).isPresent()) {
            return file;
        }
        OldModel old = Stored.read(file, OldModel.class);
        return file.placing(() -> model(file, old, old.analysis().plant(problem)));
    }

    private static Node model(Node file, OldModel old, Plant plant) {
        LawKind law = old.law() == null ? LawKind.MINIMISER : old.law();
        if (law == LawKind.LQR && !plant.hasLqr()) {
            throw new InputException("law", "there is no Riccati solution");
        }
        Problem problem = plant.problem();
        Expr costate = Expr.input(problem.costateSize());
        Expr wanted = Expr.input(problem.controls().size());
        GraphWriter writer = StoredGraphs.writer(problem)
                .put("value", old.network().value(plant))
                .put("costate", costate)
                .put("control", law.control(plant, costate))
                .put("filter.wanted", wanted)
                .put("filter.control", plant.filtered(wanted));
        return file.with("analysis", old.analysis().upgraded(plant, writer))
                .with("network", old.network().upgraded(plant, true, "network", writer))
                .with("law", Node.of(Node.word(law), ""))
                .with(StoredGraphs.KEY, Stored.node(StoredGraphs.of(writer)));
    }

    /** A warm start inside the checkpoint stays as it is, and is upgraded when it is read as a model. */
    public static Node checkpoint(Node file, Problem problem) {
        if (file.get(StoredGraphs.KEY).isPresent()) {
            return file;
        }
        OldCheckpoint old = Stored.read(file, OldCheckpoint.class);
        return file.placing(() -> {
            Plant plant = old.analysis().plant(problem);
            GraphWriter writer = StoredGraphs.writer(problem);
            StoredNetwork best = old.best();
            return file.with("current", old.current().upgraded(plant, old.started(), "current", writer))
                    .with("best", best == null ? Node.of(null, "") : best.upgraded(plant, true, "best", writer))
                    .with("convergence", file.get("course"))
                    .with(StoredGraphs.KEY, Stored.node(StoredGraphs.of(writer)));
        });
    }
}
