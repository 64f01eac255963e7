package pilambda.internal.model;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.FixedGoal;
import pilambda.internal.analysis.Goal;
import pilambda.internal.analysis.GraphGoal;
import pilambda.internal.analysis.Termination;
import pilambda.internal.analysis.TimeScales;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.GraphReader;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.InputException;
import pilambda.internal.problem.Problem;
import pilambda.internal.riccati.Equilibrium;
import pilambda.internal.riccati.Lqr;
import pilambda.internal.store.Stored;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.CyclicCoordinates;
import pilambda.internal.survey.Structure;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/**
 * An {@link AnalysedProblem} as a file holds it, less its graphs. A model keeps it, so that it is measured and simulated on the
 * scales that it was trained on.
 *
 * @param settles whether the optimum comes to rest at a goal. The goal is the equilibria, unless there are graphs for it.
 */
public record StoredAnalysis(
        Units units,
        Structure structure,
        Boundaries boundaries,
        List<CyclicCoordinates.Direction> cyclic,
        TimeScales times,
        List<StoredEquilibrium> equilibria,
        boolean settles,
        List<String> warnings) {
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

    static StoredAnalysis of(AnalysedProblem analysed, GraphWriter graphs) {
        graphs.put("steady_cost", analysed.steadyCost()).put("lqr", analysed.regulator());
        if (analysed.termination().goal() instanceof GraphGoal goal) {
            graphs.put("goal.state", goal.state())
                    .put("goal.value", goal.value())
                    .put("goal.distance", goal.distance())
                    .put("goal.local_value", goal.localValue());
        }
        return new StoredAnalysis(
                analysed.units(),
                analysed.structure(),
                analysed.survey().boundaries(),
                analysed.cyclic().directions(),
                analysed.times(),
                analysed.equilibria().stream().map(StoredEquilibrium::of).toList(),
                analysed.termination().hasGoal(),
                analysed.warnings());
    }

    /** The analysed problem, after checking that all this fits the problem. */
    AnalysedProblem analysed(Problem problem, GraphReader graphs) {
        int d = problem.dimension();
        int p = problem.controls().size();
        Stored.positive("time", times.time());
        Stored.positive("duration", times.duration());
        List<Equilibrium> steady =
                equilibria.stream().map(at -> at.equilibrium(d, p)).toList();
        Survey survey = new Survey(
                problem, checkedCyclic(d), checkedUnits(d, p), checkedStructure(p), checkedBoundaries(problem));
        return new AnalysedProblem(
                survey,
                times,
                steady,
                new Termination(survey, settles ? goal(problem, steady, graphs) : null),
                graphs.graph("steady_cost", 1, problem.point()),
                graphs.has("lqr") ? graphs.graph("lqr", p, problem.point()) : null,
                warnings);
    }

    private static Goal goal(Problem problem, List<Equilibrium> steady, GraphReader graphs) {
        if (steady.isEmpty()) {
            throw new InputException("equilibria", "is empty, though the optimum settles");
        }
        Expr point = problem.point();
        return !graphs.has("goal.state")
                ? new FixedGoal(problem.states(), steady)
                : new GraphGoal(
                        point,
                        graphs.graph("goal.state", problem.dimension(), point),
                        graphs.graph("goal.value", 1, point),
                        graphs.graph("goal.distance", 1, point),
                        graphs.graph("goal.local_value", 1, point));
    }

    private CyclicCoordinates checkedCyclic(int d) {
        for (CyclicCoordinates.Direction direction : cyclic) {
            Stored.finite("cyclic", direction.shift(), d);
            if (direction.pivot() < 0 || direction.pivot() >= d) {
                throw new InputException("cyclic", "its pivot is no state");
            }
        }
        return new CyclicCoordinates(cyclic);
    }

    private Boundaries checkedBoundaries(Problem problem) {
        Stored.finite(
                "target_scales",
                boundaries.targetScales(),
                problem.formulas().until().size());
        List<Boundaries.Limit> limits = boundaries.limits();
        if (limits.size() != problem.constraints().size()
                || limits.stream().anyMatch(limit -> limit.relativeDegree() > Boundaries.HIGHEST_DEGREE)) {
            throw new InputException("boundaries", "does not fit the constraints");
        }
        limits.forEach(limit ->
                Stored.positive("limits", Math.min(limit.scale(), Math.min(limit.rate(), limit.stride()))));
        return boundaries;
    }

    private Units checkedUnits(int d, int p) {
        Stored.finite("units.state", units.state(), d);
        Stored.finite("units.rate", units.rate(), d);
        Stored.finite("units.control", units.control(), p);
        Stored.finite("units.rest", units.rest(), p);
        Stored.positive("units.cost", units.cost());
        return units;
    }

    private Structure checkedStructure(int p) {
        if (structure.degree() < 1 || structure.degree() > Graphs.NONLINEAR || structure.flat().length != p) {
            throw new InputException("structure", "does not fit the controls");
        }
        return structure;
    }
}
