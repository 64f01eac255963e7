package pilambda.internal.problem;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.Complex_F64;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * What can be learnt about a problem before training.
 *
 * @param equilibria the best steady state and any that tie with it; none if none was found
 * @param termination how the optimal closed loop ends
 * @param offset the steady running cost of an undiscounted problem, which is taken off so that values are finite
 * @param time the time over which most of the cost arises
 * @param duration long enough for a good controller to settle, or for the discount to leave nothing
 * @param fastest the largest rate among the eigenvalues of the linearisations
 */
public record ProblemAnalysis(
        List<Equilibrium> equilibria,
        Termination termination,
        double offset,
        double time,
        double duration,
        double fastest) {
    private static final int MOST_EQUILIBRIA = 4;
    private static final double STIFF = 60;

    /** Beyond this many states, eigenvalues and the Riccati solution take more than a few seconds. */
    public static final int QUICK_DIMENSION = 300;

    public boolean isStiff() {
        return fastest * time > STIFF;
    }

    public @Nullable Lqr lqr() {
        return equilibria.isEmpty() ? null : equilibria.get(0).lqr();
    }

    public static ProblemAnalysis of(Problem problem, Probe probe, Units units) {
        SteadyStates search = new SteadyStates(problem, probe, units);
        List<SteadyStates.Candidate> candidates = search.find();
        double[][] starts = problem.drawStarts(64, Seeds.ANALYSIS);
        double rho = problem.discount();
        double still = 1e-4 / units.crossingTime();
        List<Equilibrium> equilibria = new ArrayList<>();
        boolean attracting = false;
        double offset = 0;
        if (!candidates.isEmpty() && (rho == 0 || search.isCheapest(candidates.get(0)))) {
            double least = candidates.get(0).cost();
            List<SteadyStates.Candidate> tied = candidates.stream()
                    .filter(other -> other.cost() - least < 1e-7 * units.cost())
                    .toList();
            (tied.size() > MOST_EQUILIBRIA ? tied.subList(0, 1) : tied)
                    .forEach(best -> equilibria.add(describe(problem, probe, units, best, starts)));
            Lqr lqr = equilibria.get(0).lqr();
            // On a continuum of steady states, the one found says nothing about the others unless P ignores the
            // difference.
            attracting = lqr == null ? rho == 0 : lqr.slowest() < still && (rho == 0 || tied.size() <= MOST_EQUILIBRIA);
            offset = problem.isEndless() ? least : 0;
            equilibria.removeIf(other -> (other.lqr() == null) != (lqr == null));
        } else {
            // With discount, a steady state that is not the cheapest point may lose to another one or to a cycle.
            List<Equilibrium> stable = candidates.stream()
                    .map(candidate -> describe(problem, probe, units, candidate, starts))
                    .filter(found -> found.lqr() != null && found.lqr().slowest() < -still)
                    .toList();
            stable.stream().limit(1).forEach(equilibria::add);
            attracting =
                    stable.size() == 1 && requireNonNull(stable.get(0).lqr()).exact();
        }
        return timed(
                problem,
                probe,
                units,
                new ProblemAnalysis(equilibria, Termination.of(problem, equilibria, attracting), offset, 0, 0, 0),
                starts);
    }

    private static Equilibrium describe(
            Problem problem, Probe probe, Units units, SteadyStates.Candidate at, double[][] starts) {
        int d = problem.dimension();
        Lqr lqr = new Linearisation(problem, probe, units, at).solve();
        double value = problem.discount() > 0 ? at.cost() / problem.discount() : 0;
        double[] metric = Vectors.of(d, i -> Math.pow(units.state()[i], -2));
        if (lqr != null && Vectors.dot(lqr.matrix(), lqr.matrix()) > 0) {
            IntToDoubleFunction size = k -> units.state()[k / d] * units.state()[k % d];
            SimpleMatrix absolute = Riccati.absolute(
                    new SimpleMatrix(d, d, true, Vectors.of(d * d, k -> lqr.matrix()[k] * size.applyAsDouble(k))));
            metric = Vectors.of(d * d, k -> absolute.get(k) / size.applyAsDouble(k));
        }
        Equilibrium raw = new Equilibrium(at.state(), at.control(), at.costate(), value, metric, lqr);
        double typical = Vectors.positiveOr(
                Vectors.mean(Vectors.of(starts.length, k -> raw.distance(problem.states(), starts[k]))), 1);
        return new Equilibrium(
                at.state(),
                at.control(),
                at.costate(),
                value,
                Arrays.stream(metric).map(entry -> entry / typical).toArray(),
                lqr);
    }

    private static ProblemAnalysis timed(
            Problem problem, Probe probe, Units units, ProblemAnalysis found, double[][] starts) {
        int d = problem.dimension();
        Lqr lqr = found.lqr();
        double time = units.crossingTime();
        double settling = 5 * time;
        if (lqr != null && lqr.slowest() < 0) {
            Equilibrium goal = found.equilibria().get(0);
            double value = Vectors.mean(
                    Vectors.of(starts.length, k -> Math.abs(goal.form(lqr.matrix(), problem.states(), starts[k]))));
            time = lqr.exact() && goal.metric().length == d * d
                    ? Math.min(
                            1 / -lqr.slowest(),
                            Vectors.positiveOr(
                                    Math.max(
                                            Math.max(time, value / units.cost()),
                                            decayTime(problem, probe, goal, lqr, starts)),
                                    time))
                    : time;
            settling = Math.max(time, Math.min(1 / -lqr.slowest(), 100 * time));
        }
        double fading = Math.log(1e4) / problem.discount();
        double duration = problem.discount() > 0 && !found.termination().hasGoal()
                ? Math.min(fading, 2000 * time)
                : 15 * settling + 40 * time;
        double[] radii = Vectors.of(
                d > QUICK_DIMENSION ? 1 : 5,
                k -> Riccati.eigenvalues(probe.jacobian(starts[k], units.rest()).cols(0, d)).stream()
                        .mapToDouble(Complex_F64::getMagnitude)
                        .max()
                        .orElse(0));
        double fastest = Math.max(Vectors.quantile(radii, 0.75), lqr != null && lqr.exact() ? lqr.fastest() : 0);
        time = Math.min(time, Math.min(1 / problem.discount(), problem.horizon() / 2));
        return new ProblemAnalysis(
                found.equilibria(),
                found.termination(),
                found.offset(),
                time,
                problem.hasHorizon() ? problem.horizon() : duration,
                fastest);
    }

    /** The time in which typical offsets shrink by a factor e under the linearised closed loop. */
    private static double decayTime(Problem problem, Probe probe, Equilibrium goal, Lqr lqr, double[][] starts) {
        int d = problem.dimension();
        double size = 0;
        double fall = 0;
        for (double[] start : starts) {
            double[] offset = Vectors.of(d, i -> 1e-4 * problem.states().get(i).difference(start[i], goal.state()[i]));
            double[] control = Vectors.of(
                    goal.control().length,
                    j -> goal.control()[j] - Vectors.dot(Arrays.copyOfRange(lqr.gain(), j * d, (j + 1) * d), offset));
            double[] pull =
                    Vectors.of(d, i -> Vectors.dot(Arrays.copyOfRange(goal.metric(), i * d, (i + 1) * d), offset));
            size += Vectors.dot(pull, offset);
            fall -= Vectors.dot(
                    pull,
                    probe.at(Vectors.of(d, i -> goal.state()[i] + offset[i]), control)
                            .rate());
        }
        return Vectors.positiveOr(size / fall, 0);
    }
}
