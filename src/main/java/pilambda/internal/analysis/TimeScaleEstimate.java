package pilambda.internal.analysis;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.ejml.data.Complex_F64;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.input.Limits;
import pilambda.internal.law.Minimiser;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.riccati.Equilibrium;
import pilambda.internal.riccati.Lqr;
import pilambda.internal.riccati.Riccati;
import pilambda.internal.steady.GoalSearch;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/** Estimates a problem's {@link TimeScales} from its linearisations. */
final class TimeScaleEstimate {
    /**
     * {@link #boundaryLayer} multiplies the sampled spread of the terminal cost, median less least, by this. In many
     * dimensions the best start comes only about half way down to the true least cost.
     */
    private static final double SPREADS = 2;

    /** The plant's eigenvalues are found at this many starts. */
    private static final int LINEARISED = 5;

    /** Of the largest eigenvalues at those starts, this quantile is used, so that one extreme start does not decide. */
    private static final double MOST = 0.75;

    /** The duration allows this many decay times of the slowest mode, in which that falls by a factor e¹⁵. */
    private static final double DECAYS = 15;

    /** It allows this many time scales more for the nonlinear part of the motion, such as a swing-up or saturation. */
    private static final double TRANSIENT = 40;

    /** The slowest decay time, in time scales, that is assumed if there is no stable Riccati solution. */
    private static final double UNKNOWN_DECAY = 5;

    /** The cap on the slowest decay time, in time scales, so that a barely stable mode does not make runs endless. */
    private static final double SLOWEST_DECAY = 100;

    /** The cap on the duration, in time scales, for a discounted problem with no attracting goal. */
    private static final double LONGEST = 2000;

    /** Up to that cap, such a problem's duration is the time in which exp(−ρt) falls by this factor. */
    private static final double FADED = 1e4;

    /**
     * {@link #decayTime} shrinks each start's offset from the goal to this share, so that the closed loop is linear
     * there.
     */
    private static final double SMALL_OFFSET = 1e-4;

    /** The square of about a third. See {@link #diffusionTime}. */
    private static final double DIFFUSED = 0.125;

    /** Under a free horizon, a run is given up after this multiple of the longest optimal one. */
    private static final double FREE_WAIT = 4;

    private TimeScaleEstimate() {}

    /** The probe and the starts are those of the problem with its cyclic coordinates taken out. */
    static TimeScales of(Problem problem, Probe probe, Units units, GoalSearch.Goals goals, double[][] starts) {
        Lqr lqr =
                goals.equilibria().isEmpty() ? null : goals.equilibria().get(0).lqr();
        boolean decays = lqr != null && lqr.slowest() < 0;
        double natural = decays
                ? Math.max(
                        costTime(problem, probe, units, goals.equilibria().get(0), starts),
                        saturatedTime(problem, units))
                : Math.max(units.crossingTime(), diffusionTime(problem, units, starts));
        double settling = lqr != null && decays
                ? Math.max(natural, Math.min(1 / -lqr.slowest(), SLOWEST_DECAY * natural))
                : UNKNOWN_DECAY * natural;
        double duration = problem.discount() > 0 && !goals.attracting()
                ? Math.min(Math.log(FADED) / problem.discount(), LONGEST * natural)
                : DECAYS * settling + TRANSIENT * natural;
        List<List<Complex_F64>> spectra = Arrays.stream(starts)
                .limit(problem.dimension() > Limits.QUICK_DIMENSION ? 1 : LINEARISED)
                .map(start ->
                        Riccati.eigenvalues(probe.jacobian(start, units.rest()).cols(0, problem.dimension())))
                .toList();
        boolean exact = lqr != null && lqr.exact();
        return new TimeScales(
                Math.min(natural, Math.min(1 / problem.discount(), problem.length() / 2)),
                problem.hasHorizon()
                        ? problem.horizon()
                        : problem.manoeuvre().free() ? Math.min(duration, FREE_WAIT * problem.length()) : duration,
                Math.max(largest(spectra, Complex_F64::getMagnitude), lqr != null && exact ? lqr.fastest() : 0),
                Math.max(largest(spectra, pole -> Math.abs(pole.real)), exact ? goals.decay() : 0));
    }

    /**
     * Estimates the boundary layer before a horizon, where there is no time-varying Riccati solution. With the terminal
     * cost ψ taken as the value, it is the spread of ψ over the starts, divided by the rate at which the best control
     * gains on the resting one: H(rest) − min H. It is infinite if that ratio is not positive.
     */
    static double boundaryLayer(Survey survey, double[][] starts) {
        Problem problem = survey.problem();
        Expr terminal = problem.formulas().terminal();
        Expr gradient = Derivative.gradient(terminal, problem.point());
        Function<Expr, Expr> hamiltonian = control -> problem.under(control, problem.hamiltonian(gradient));
        Expr gain = hamiltonian
                .apply(Expr.constant(survey.units().rest()))
                .minus(hamiltonian.apply(new Minimiser(survey, Expr.ZERO).at(problem.costate(gradient))));
        Program.Caller caller = new Program(List.of(problem.point()), List.of(Expr.concat(terminal, gain))).caller();
        List<double[]> seen =
                Arrays.stream(starts).map(start -> caller.call(start)[0]).toList();
        double[] costs = seen.stream().mapToDouble(one -> one[0]).toArray();
        return Vectors.positiveOr(
                SPREADS
                        * (Vectors.median(costs) - Vectors.quantile(costs, 0))
                        / Vectors.median(
                                seen.stream().mapToDouble(one -> one[1]).toArray()),
                Double.POSITIVE_INFINITY);
    }

    /**
     * The time in which noise spreads the state by a third of a half-range, or if that is sooner an eighth of the time that the discount leaves. The crossing
     * time is for controls all over their bounds, and a law may well move the state far more slowly. It is 0 without noise.
     */
    private static double diffusionTime(Problem problem, Units units, double[][] starts) {
        if (!problem.hasNoise()) {
            return 0;
        }
        Program.Caller shock = new Program(
                        List.of(
                                problem.point(),
                                problem.control(),
                                problem.noise().white()),
                        List.of(problem.noise()
                                .shock()
                                .divide(Expr.constant(units.state()))
                                .square()
                                .largest()))
                .caller();
        SplittableRandom random = new SplittableRandom(Seeds.ANALYSIS);
        double variance = Vectors.mean(Vectors.of(
                starts.length,
                k -> shock.call(
                                starts[k],
                                units.rest(),
                                Vectors.of(problem.noise().size(), j -> random.nextGaussian()))[0][0]));
        double time = DIFFUSED / Math.max(variance, problem.discount());
        return Double.isFinite(time) && (problem.discount() > 0 || time < SLOWEST_DECAY * units.crossingTime())
                ? time
                : 0;
    }

    /**
     * A bounded control may need far longer to bring a start in than the linearised loop does. That matters under noise,
     * where a path never settles and is cut off after so many time scales. It is 0 for other problems.
     */
    private static double saturatedTime(Problem problem, Units units) {
        return problem.hasNoise() && problem.hasBound() && !problem.hasHorizon() ? units.crossingTime() : 0;
    }

    private static double largest(List<List<Complex_F64>> spectra, ToDoubleFunction<Complex_F64> size) {
        return Vectors.quantile(
                spectra.stream()
                        .mapToDouble(
                                poles -> poles.stream().mapToDouble(size).max().orElse(0))
                        .toArray(),
                MOST);
    }

    /**
     * The time over which the linearised closed loop runs up most of its cost. Without an exact Riccati solution it is
     * the {@link Units#crossingTime}.
     */
    private static double costTime(Problem problem, Probe probe, Units units, Equilibrium goal, double[][] starts) {
        Lqr lqr = requireNonNull(goal.lqr());
        double crossing = units.crossingTime();
        if (!lqr.exact() || goal.metric().length != lqr.matrix().length) {
            return crossing;
        }
        double value = Vectors.mean(
                Vectors.of(starts.length, k -> Math.abs(goal.form(lqr.matrix(), problem.states(), starts[k]))));
        double longest =
                Math.max(Math.max(crossing, value / units.cost()), decayTime(problem, probe, goal, lqr, starts));
        return Math.min(1 / -lqr.slowest(), Vectors.positiveOr(longest, crossing));
    }

    /** The time in which typical offsets shrink by a factor e under the linearised closed loop. */
    private static double decayTime(Problem problem, Probe probe, Equilibrium goal, Lqr lqr, double[][] starts) {
        int d = problem.dimension();
        double size = 0;
        double fall = 0;
        for (double[] start : starts) {
            double[] offset =
                    Vectors.of(d, i -> SMALL_OFFSET * problem.states().get(i).difference(start[i], goal.state()[i]));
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
