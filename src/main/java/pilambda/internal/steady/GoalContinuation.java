package pilambda.internal.steady;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Program;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Polynomial;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Conditions;
import pilambda.internal.problem.PointLayout;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Seeds;
import pilambda.internal.riccati.Equilibrium;
import pilambda.internal.riccati.Lqr;
import pilambda.internal.riccati.Riccati;
import pilambda.internal.riccati.SteadyState;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/** Follows the best steady state from the centre of the inputs' ranges to samples all over them, and fits a {@link GoalMap}. */
public final class GoalContinuation {
    /** Samples of the inputs for each input, when there are few states and a steady state is cheap to find. */
    private static final int SAMPLES_PER_INPUT = 80;

    /**
     * The most samples in all. That is enough to fit polynomials of degree 3 in seven inputs.
     */
    private static final int MOST_SAMPLES = 340;

    /**
     * Beyond this many states, each sample is costly, so their number falls with the square of the dimension. The law
     * then also takes no Newton steps, which would cost many times as much as the network.
     */
    private static final int SMALL = 16;

    /**
     * However many states there are, each input gets this many samples, so that a linear map can be fitted and checked.
     */
    private static final int LEAST_PER_INPUT = 4;

    /** The samples that are drawn from the corners of the inputs' ranges, where a polynomial is apt to be worst. */
    private static final int LEAST_SAMPLES = 16;

    /** A scaled error in a steady state below this counts as none. */
    private static final double EXACT = 1e-9;

    /**
     * The relative error allowed in the polynomials of the Riccati solution. It can be looser than {@link #EXACT},
     * since it changes only a gain and leaves no offset.
     */
    private static final double CLOSE = 1e-4;

    /**
     * Replaces {@link #CLOSE} beyond {@link #SMALL} states. Accurate polynomials would then cost more than the network,
     * which corrects them anyway.
     */
    private static final double ROUGH = 1e-2;

    /** If a step from one sample to the next finds no steady state, it is split in two, to at most this depth. */
    private static final int HALVINGS = 3;

    /** A scaled overshoot of a bound below this is rounding. */
    private static final double PINNED = 1e-6;

    /**
     * A steady state for some inputs.
     *
     * @param place the inputs, scaled to [−1, 1]
     * @param unknowns the scaled state, control and costate, with no angle wrapped and no control clipped
     */
    private record Sample(double[] place, double[] unknowns, double cost, Equilibrium equilibrium) {}

    private final Survey survey;
    private final Probe probe;
    private final GoalSearch goals;
    private final SteadyStates search;
    private final Units units;
    private final List<Axis> inputs;
    private final int d;
    private final int p;

    public GoalContinuation(Survey survey, Probe probe, GoalSearch goals) {
        this.survey = survey;
        this.probe = probe;
        this.goals = goals;
        units = survey.units();
        search = new SteadyStates(survey.reduced(), probe, units, survey.cyclic());
        inputs = survey.problem().layout().inputs();
        d = survey.problem().dimension();
        p = survey.problem().controls().size();
    }

    /** Follows the steady state outward from the one at the centre of the ranges. */
    public GoalMap map(Equilibrium centre) {
        double[] origin = new double[inputs.size()];
        List<Sample> found = new ArrayList<>(List.of(sample(
                origin,
                new SteadyState(
                        centre.state(),
                        centre.control(),
                        centre.costate(),
                        probe.at(centre.state(), centre.control()).cost()),
                null)));
        List<double[]> places = places();
        List<double[]> lost = new ArrayList<>();
        for (double[] place : places) {
            Sample next = continued(
                    Collections.min(found, Comparator.comparingDouble(one -> separation(one.place(), place))),
                    place,
                    HALVINGS);
            if (next == null || (centre.lqr() != null && next.equilibrium().lqr() == null)) {
                lost.add(place);
            } else {
                found.add(next);
            }
        }
        probe.hold(values(origin));
        return corrected(fitted(found, warning(found, lost)), found);
    }

    /**
     * The inputs to sample, scaled to [−1, 1]: some corners, and then draws with the density of Chebyshev points, which
     * suits polynomial fits. They are sorted from the centre outward, so that each can start from a solved neighbour.
     */
    private List<double[]> places() {
        int m = inputs.size();
        int least = LEAST_SAMPLES + LEAST_PER_INPUT * m;
        double affordable = Math.min(1, Math.pow((double) SMALL / d, 2));
        int count = Math.max(
                least,
                LEAST_SAMPLES + (int) (affordable * (Math.min(MOST_SAMPLES, SAMPLES_PER_INPUT * m) - LEAST_SAMPLES)));
        SplittableRandom random = new SplittableRandom(Seeds.INPUTS);
        return IntStream.range(0, count)
                .mapToObj(k -> Vectors.of(
                        m,
                        j -> k < LEAST_SAMPLES
                                ? (random.nextBoolean() ? 1 : -1)
                                : Math.cos(Math.PI * random.nextDouble())))
                .map(DoubleBuffer::wrap)
                .distinct()
                .map(DoubleBuffer::array)
                .sorted(Comparator.comparingDouble(Vectors::norm))
                .toList();
    }

    private static double separation(double[] a, double[] b) {
        return Vectors.norm(Vectors.of(a.length, j -> a[j] - b[j]));
    }

    private double[] values(double[] place) {
        return Vectors.of(
                place.length, j -> inputs.get(j).middle() + inputs.get(j).half() * place[j]);
    }

    private @Nullable Sample continued(Sample from, double[] place, int halvings) {
        probe.hold(values(place));
        SteadyState found = search.near(from.unknowns());
        if (found != null || halvings == 0) {
            return found == null ? null : sample(place, found, from);
        }
        Sample between = continued(from, Vectors.of(place.length, j -> (from.place()[j] + place[j]) / 2), halvings - 1);
        return between == null ? null : continued(between, place, halvings - 1);
    }

    private Sample sample(double[] place, SteadyState found, @Nullable Sample neighbour) {
        double[] unknowns = search.unknowns(found);
        for (int i = 0; neighbour != null && i < d; i++) {
            // A scaled angle has the period 2. Whole turns are removed so that it stays near its neighbour's.
            unknowns[i] -= survey.problem().states().get(i).periodic()
                    ? 2 * Math.rint((unknowns[i] - neighbour.unknowns()[i]) / 2)
                    : 0;
        }
        return new Sample(place, unknowns, found.cost(), goals.equilibrium(found));
    }

    private GoalMap fitted(List<Sample> samples, String warning) {
        List<double[]> places = samples.stream().map(Sample::place).toList();
        BiFunction<Function<Sample, double[]>, Double, Polynomial> fit = (part, tolerance) ->
                Polynomial.fit(places, samples.stream().map(part).toList(), tolerance);
        double size = Arrays.stream(root(samples.get(0).equilibrium()))
                .map(Math::abs)
                .max()
                .orElseThrow();
        double close = d <= SMALL ? CLOSE : ROUGH;
        return new GoalMap(
                fit.apply(one -> Arrays.copyOf(one.unknowns(), d), EXACT),
                fit.apply(one -> Arrays.copyOfRange(one.unknowns(), d + p, 2 * d + p), EXACT),
                fit.apply(one -> Arrays.copyOfRange(one.unknowns(), d, d + p), EXACT),
                fit.apply(one -> new double[] {one.cost() / units.cost()}, EXACT),
                fit.apply(one -> root(one.equilibrium()), close * size),
                fit.apply(one -> shape(one.equilibrium()), close),
                0,
                0,
                warning);
    }

    private SimpleMatrix scaled(double[] form) {
        double[] half = units.state();
        return form.length == d * d
                ? new SimpleMatrix(d, d, true, Vectors.of(d * d, k -> form[k] * half[k / d] * half[k % d]))
                : SimpleMatrix.diag(Vectors.of(d, i -> form[i] * half[i] * half[i]));
    }

    /**
     * The matrix S of {@link GoalMap}. The square root is interpolated instead of the matrix itself, because |Se|²
     * cannot be negative whatever the error in S.
     */
    private double[] root(Equilibrium at) {
        return Riccati.squareRoot(scaled(at.metric()).scale(factor(at)))
                .getDDRM()
                .getData();
    }

    /** The factor c of {@link GoalMap}: the norm of the Riccati matrix over that of the equilibrium's metric. */
    private double factor(Equilibrium at) {
        Lqr lqr = at.lqr();
        return lqr == null
                ? 1
                : Vectors.positiveOr(
                        scaled(lqr.matrix()).normF() / scaled(at.metric()).normF(), 1);
    }

    private double[] shape(Equilibrium at) {
        Lqr lqr = at.lqr();
        if (lqr == null) {
            return new double[GoalMap.shapeSize(d, p)];
        }
        SimpleMatrix metric = scaled(at.metric());
        SimpleMatrix riccati = scaled(lqr.matrix());
        double factor = factor(at);
        return Vectors.join(
                new double[] {Math.log(factor)},
                metric.minus(riccati.divide(factor)).getDDRM().getData(),
                Vectors.of(p * d, k -> lqr.gain()[k] * units.state()[k % d] / units.control()[k / d]));
    }

    /**
     * Chooses how many Newton steps the law takes after the polynomials. More steps are accepted only if they at least
     * halve the mean error at the samples.
     */
    private GoalMap corrected(GoalMap map, List<Sample> samples) {
        GoalMap best = map;
        double least = Double.POSITIVE_INFINITY;
        for (int steps = 0; steps <= (d <= SMALL ? GoalMap.MOST_CORRECTIONS : 0); steps++) {
            double[][] errors = errors(map.corrected(steps, 0), samples);
            double mean =
                    Arrays.stream(errors).mapToDouble(Vectors::norm).average().orElseThrow();
            if (mean < least / 2) {
                least = mean;
                best = map.corrected(
                        steps,
                        Arrays.stream(errors).mapToDouble(Vectors::norm).max().orElseThrow());
            }
            if (Arrays.stream(errors).allMatch(one -> Vectors.norm(one) < EXACT)) {
                break;
            }
        }
        // If any step is needed, one more is added. The error may be larger between the samples, as beside a kink.
        return best.corrections() == 0
                ? best
                : best.corrected(Math.min(GoalMap.MOST_CORRECTIONS, best.corrections() + 1), best.error());
    }

    private double[][] errors(GoalMap map, List<Sample> samples) {
        PointLayout layout = survey.problem().layout();
        Program.Caller caller =
                new Program(List.of(survey.problem().point()), List.of(new MovingGoal(survey, map).scaled())).caller();
        double[] point = layout.point(new double[d], 0);
        // For an input that is an angle, −1 and 1 are the same input but may have different unwrapped steady states.
        // The graph wraps 1 to −1, so the samples at 1 are left out.
        return samples.stream()
                .filter(one -> IntStream.range(0, inputs.size())
                        .noneMatch(j -> inputs.get(j).periodic() && one.place()[j] == 1))
                .map(one -> {
                    double[] computed = caller.call(layout.withInputs(point, values(one.place())))[0];
                    return Vectors.of(computed.length, i -> computed[i] - one.unknowns()[i]);
                })
                .toArray(double[][]::new);
    }

    private String warning(List<Sample> found, List<double[]> lost) {
        List<Axis> controls = survey.problem().controls();
        List<String> clauses = new ArrayList<>();
        for (int j = 0; j < p; j++) {
            int control = j;
            List<double[]> pinned = found.stream()
                    .filter(one -> {
                        double wanted = units.rest()[control] + units.control()[control] * one.unknowns()[d + control];
                        return Math.abs(wanted - controls.get(control).clip(wanted))
                                > PINNED * units.control()[control];
                    })
                    .map(Sample::place)
                    .toList();
            if (!pinned.isEmpty()) {
                clauses.add(example(pinned) + " the best steady state needs more than the bounds of "
                        + Words.quote(controls.get(j).name()) + " allow");
            }
        }
        Conditions constraints = survey.problem().constraints();
        found.stream()
                .filter(one -> Arrays.stream(excesses(one)).anyMatch(excess -> excess > 0))
                .findFirst()
                .ifPresent(one -> clauses.add(example(List.of(one.place())) + " the best steady state breaks "
                        + constraints.quoted(i -> excesses(one)[i] > 0)));
        if (!lost.isEmpty()) {
            clauses.add(example(lost) + " no steady state was found that the controls can keep");
        }
        return clauses.isEmpty()
                ? ""
                : "Some inputs in range cannot be held within the control bounds"
                        + (constraints.isEmpty() ? "" : " and constraints") + ": " + Words.shortList(clauses)
                        + ". Narrow the inputs' ranges, or widen the bounds.";
    }

    /** By how much a steady state breaks each constraint beyond the tolerance. */
    private double[] excesses(Sample at) {
        List<Boundaries.Limit> limits = survey.boundaries().limits();
        double[] all = probe.conditions(
                        Vectors.join(at.equilibrium().state(), values(at.place())),
                        at.equilibrium().control(),
                        unused -> 0)[0];
        return Vectors.of(
                limits.size(),
                i -> all[i] - Boundaries.TOLERANCE * limits.get(i).scale());
    }

    /**
     * Names the first of these inputs. It is the nearest to the centre, and so shows about where the trouble starts.
     */
    private String example(List<double[]> places) {
        return "at " + Axis.assignments(inputs, values(places.get(0)));
    }
}
