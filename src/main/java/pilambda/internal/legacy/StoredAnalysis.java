package pilambda.internal.legacy;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.numerics.Spline;
import pilambda.internal.problem.Problem;
import pilambda.internal.store.Stored;

/**
 * What was worked out about a problem, as a file holds it. A model keeps it, since its network is built around it.
 * Format 1 has no keys from {@code decay} on, and format 2 none after {@code tracker}.
 */
record StoredAnalysis(
        Units units,
        int degree,
        boolean coupled,
        boolean convex,
        double[] flat,
        List<StoredEquilibrium> equilibria,
        boolean attracting,
        double offset,
        double time,
        double duration,
        double fastest,
        @Stored.Omissible @Nullable Double decay,
        @Stored.Omissible @Nullable List<Drift.Direction> drift,
        @Stored.Omissible @Nullable StoredRestSet restSet,
        @Stored.Omissible Stored.@Nullable Packed tracker,
        @Stored.Omissible @Nullable StoredMovingGoal movingGoal,
        @Stored.Omissible @Nullable Boundaries boundaries,
        @Stored.Omissible @Nullable Double briefest) {
    record StoredRestSet(List<Stored.Packed> forms, double width, double typical) {

        RestSet restSet(int d, int anchors) {
            if (forms.size() != 2 * anchors) {
                throw new InputException("rest_set", "expected two forms for each equilibrium");
            }
            return new RestSet(
                    forms.stream()
                            .map(form -> Stored.sized("forms", form.values(), 4 * d * d))
                            .toList(),
                    Stored.positive("width", width),
                    Stored.positive("typical", typical));
        }
    }

    record StoredLqr(Stored.Packed matrix, Stored.Packed gain, double slowest, double fastest, boolean exact) {

        Lqr lqr(int d, int p) {
            return new Lqr(
                    Stored.sized("matrix", matrix.values(), d * d),
                    Stored.sized("gain", gain.values(), p * d),
                    slowest,
                    fastest,
                    exact);
        }
    }

    record StoredEquilibrium(
            double[] state,
            double[] control,
            double[] costate,
            double value,
            Stored.Packed metric,
            @Stored.Omissible @Nullable StoredLqr lqr) {

        Equilibrium equilibrium(int d, int p) {
            return new Equilibrium(
                    Stored.finite("state", state, d),
                    Stored.finite("control", control, p),
                    Stored.finite("costate", costate, d),
                    value,
                    Stored.sized("metric", metric.values(), d, d * d),
                    lqr == null ? null : lqr.lqr(d, p));
        }
    }

    private static TimeVaryingLqr unpacked(double[] numbers, int width) {
        int stride = 2 * width + 1;
        Stored.finite("tracker", numbers, Math.max(2, numbers.length / stride) * stride);
        return new TimeVaryingLqr(new Spline(IntStream.range(0, numbers.length / stride)
                .map(k -> k * stride)
                .mapToObj(at -> new Spline.Knot(
                        numbers[at],
                        Arrays.copyOfRange(numbers, at + 1, at + 1 + width),
                        Arrays.copyOfRange(numbers, at + 1 + width, at + stride)))
                .toList()));
    }

    private Drift checkedDrift(int d) {
        for (Drift.Direction direction : drift == null ? List.<Drift.Direction>of() : drift) {
            Stored.finite("drift", direction.shift(), d);
            if (direction.pivot() < 0 || direction.pivot() >= d) {
                throw new InputException("drift", "its pivot is no state");
            }
        }
        return drift == null ? Drift.NONE : new Drift(drift);
    }

    /** The plant, after checking that all this fits the problem. */
    public Plant plant(Problem problem) {
        int d = problem.dimension();
        int p = problem.controls().size();
        List<Equilibrium> steady =
                equilibria.stream().map(at -> at.equilibrium(d, p)).toList();
        if (steady.stream().map(at -> at.lqr() == null).distinct().count() > 1) {
            throw new InputException("the equilibria are not of one kind");
        }
        Outline outline =
                new Outline(problem, checkedDrift(d), checkedUnits(d, p), structure(p), checkedBoundaries(problem));
        Termination termination = Termination.of(
                outline,
                steady,
                attracting,
                restSet == null ? null : restSet.restSet(d, steady.size()),
                movingGoal == null ? null : movingGoal.map(problem),
                tracker == null
                        ? null
                        : unpacked(
                                tracker.values(),
                                TimeVaryingLqr.width(
                                        problem.layout().variables().size(), p)),
                briefest == null ? Double.POSITIVE_INFINITY : Stored.positive("briefest", briefest));
        return new Plant(
                outline,
                new ProblemAnalysis(
                        steady,
                        termination,
                        offset,
                        Stored.positive("time", time),
                        Stored.positive("duration", duration),
                        fastest,
                        decay == null ? fastest : decay));
    }

    private Boundaries checkedBoundaries(Problem problem) {
        Boundaries found = Objects.requireNonNullElse(boundaries, Boundaries.NONE);
        Stored.finite(
                "target_scales",
                found.targetScales(),
                problem.formulas().until().size());
        if (found.limits().size() != problem.constraints().size()
                || found.limits().stream().anyMatch(limit -> limit.order() > Boundaries.HIGHEST_ORDER)) {
            throw new InputException("boundaries", "does not fit the constraints");
        }
        found.limits()
                .forEach(limit ->
                        Stored.positive("limits", Math.min(limit.scale(), Math.min(limit.rate(), limit.stride()))));
        return found;
    }

    private Units checkedUnits(int d, int p) {
        Stored.finite("units.state", units.state(), d);
        Stored.finite("units.rate", units.rate(), d);
        Stored.finite("units.control", units.control(), p);
        Stored.finite("units.rest", units.rest(), p);
        Stored.positive("units.cost", units.cost());
        return units;
    }

    private Structure structure(int p) {
        if (degree < 1 || degree > Graphs.NONLINEAR) {
            throw new InputException("degree", "must be between 1 and " + Graphs.NONLINEAR);
        }
        Stored.finite("flat", flat, p);
        boolean[] marks = new boolean[p];
        IntStream.range(0, p).forEach(j -> marks[j] = flat[j] > 0);
        return new Structure(degree, coupled, convex, marks);
    }

    /** The analysis in a file of format 5, with its graphs added. */
    Node upgraded(Plant plant, GraphWriter writer) {
        writer.put("steady_cost", plant.offset()).put("lqr", plant.regulator());
        if (plant.termination() instanceof Termination.AtMovingGoal moving) {
            putGoal(
                    writer,
                    moving.goal().state(),
                    moving.goal().value(),
                    moving.goal().distance(),
                    moving.localValue(true));
        } else if (plant.termination() instanceof Termination.OnRestSet set) {
            putGoal(
                    writer,
                    Expr.constant(plant.steadyState()),
                    Expr.constant(set.value()),
                    set.distance(),
                    set.bowl().plus(set.value()));
        }
        Boundaries found = plant.outline().boundaries();
        List<Node> limits = found.limits().stream()
                .map(limit -> Stored.node(limit)
                        .with("order", Node.of(null, ""))
                        .with("relative_degree", Node.of(limit.order(), "")))
                .toList();
        return Node.mapping(
                "units", Stored.node(units),
                "structure", Stored.node(plant.structure()),
                "boundaries", Node.mapping("limits", limits, "target_scales", found.targetScales()),
                "cyclic", plant.drift().directions().stream().map(Stored::node).toList(),
                "times",
                        Node.mapping(
                                "time",
                                time,
                                "duration",
                                duration,
                                "fastest",
                                fastest,
                                "decay",
                                plant.analysis().decay()),
                "equilibria", equilibria.stream().map(Stored::node).toList(),
                "settles", plant.termination().hasGoal(),
                "warnings", plant.warnings());
    }

    private static void putGoal(GraphWriter writer, Expr state, Expr value, Expr distance, Expr localValue) {
        writer.put("goal.state", state)
                .put("goal.value", value)
                .put("goal.distance", distance)
                .put("goal.local_value", localValue);
    }
}
