package pilambda.internal.model;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.InputException;
import pilambda.internal.problem.Equilibrium;
import pilambda.internal.problem.Lqr;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.ProblemAnalysis;
import pilambda.internal.problem.Structure;
import pilambda.internal.problem.Termination;
import pilambda.internal.problem.Units;
import pilambda.internal.problem.Vectors;

/** What was worked out about a problem, as a file holds it. A model keeps it, since its network is built around it. */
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
        double fastest) {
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
                analysis.fastest());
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
        return new Plant(
                problem,
                checkedUnits(d, p),
                structure(p),
                new ProblemAnalysis(
                        steady,
                        Termination.of(problem, steady, attracting),
                        offset,
                        Stored.positive("time", time),
                        Stored.positive("duration", duration),
                        fastest));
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
