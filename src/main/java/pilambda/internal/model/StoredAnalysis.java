package pilambda.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.InputException;
import pilambda.internal.numerics.Spline;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Boundaries;
import pilambda.internal.problem.Drift;
import pilambda.internal.problem.Equilibrium;
import pilambda.internal.problem.Lqr;
import pilambda.internal.problem.Outline;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.ProblemAnalysis;
import pilambda.internal.problem.RestSet;
import pilambda.internal.problem.Structure;
import pilambda.internal.problem.Termination;
import pilambda.internal.problem.TimeVaryingLqr;
import pilambda.internal.problem.Units;

/**
 * What was worked out about a problem, as a file holds it. A model keeps it, since its network is built around it.
 * Format 1 has no keys from {@code decay} on, and format 2 none after {@code tracker}.
 */
public record StoredAnalysis(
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
        static StoredRestSet of(RestSet set) {
            return new StoredRestSet(
                    set.forms().stream().map(Stored.Packed::new).toList(), set.width(), set.typical());
        }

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
        static StoredLqr of(Lqr lqr) {
            return new StoredLqr(
                    new Stored.Packed(lqr.matrix()),
                    new Stored.Packed(lqr.gain()),
                    lqr.slowest(),
                    lqr.fastest(),
                    lqr.exact());
        }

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
        static StoredEquilibrium of(Equilibrium at) {
            Lqr lqr = at.lqr();
            return new StoredEquilibrium(
                    at.state(),
                    at.control(),
                    at.costate(),
                    at.value(),
                    new Stored.Packed(at.metric()),
                    lqr == null ? null : StoredLqr.of(lqr));
        }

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

    public static StoredAnalysis of(Plant plant) {
        Structure structure = plant.structure();
        ProblemAnalysis analysis = plant.analysis();
        return new StoredAnalysis(
                plant.units(),
                structure.degree(),
                structure.coupled(),
                structure.convex(),
                Vectors.of(structure.flat().length, j -> structure.flat()[j] ? 1 : 0),
                analysis.equilibria().stream().map(StoredEquilibrium::of).toList(),
                plant.termination().hasGoal(),
                analysis.offset(),
                analysis.time(),
                analysis.duration(),
                analysis.fastest(),
                analysis.decay(),
                plant.drift().isEmpty() ? null : plant.drift().directions(),
                plant.termination() instanceof Termination.OnRestSet resting ? StoredRestSet.of(resting.set()) : null,
                packed(plant.termination().tracker()),
                plant.termination() instanceof Termination.AtMovingGoal moving
                        ? StoredMovingGoal.of(moving.map())
                        : null,
                plant.problem().hasConstraints() || plant.problem().hasTarget()
                        ? plant.outline().boundaries()
                        : null,
                plant.termination() instanceof Termination.AtHorizon end
                                && end.tracker() == null
                                && Double.isFinite(end.briefest())
                        ? end.briefest()
                        : null);
    }

    /** Knot after knot: its place, its values and its slopes. */
    private static Stored.@Nullable Packed packed(@Nullable TimeVaryingLqr tracker) {
        return tracker == null
                ? null
                : new Stored.Packed(Vectors.join(tracker.table().knots().stream()
                        .map(knot -> Vectors.join(new double[] {knot.at()}, knot.value(), knot.slope()))
                        .toArray(double[][]::new)));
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
}
