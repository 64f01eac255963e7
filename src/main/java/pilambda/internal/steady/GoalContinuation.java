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
    /** Samples where a solve is cheap: enough for degree 12 in one input, 6 in three, and 3 in seven. */
    private static final int SAMPLES_PER_INPUT = 80;

    private static final int MOST_SAMPLES = 340;

    /** Beyond this many states, samples are fewer as their cost grows, and Newton's steps would cost many times the network. */
    private static final int SMALL = 16;

    /** Samples for each input that it takes to fit and check a linear map. */
    private static final int LEAST_PER_INPUT = 4;

    private static final int LEAST_SAMPLES = 16;

    /** The error at which a steady state is exact, and a good enough relative error of the Riccati solution. */
    private static final double EXACT = 1e-9;

    private static final double CLOSE = 1e-4;

    /** With many states, that solution's polynomials would cost more than the network, which corrects it anyway. */
    private static final double ROUGH = 1e-2;

    /** A step that fails is halved so many times. */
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

    /** @param centre the steady state at the centre of the ranges */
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

    /** Chebyshev's density and some corners, from the centre outward. */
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
            // A scaled angle turns once in 2.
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

    /** A root stays a root under interpolation, so no distance can come out negative. */
    private double[] root(Equilibrium at) {
        return Riccati.squareRoot(scaled(at.metric()).scale(factor(at)))
                .getDDRM()
                .getData();
    }

    /** The ratio of the Riccati matrix, made positive, to the metric. */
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

    /** The map with enough Newton steps to make it exact, or else with those that do best. */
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
        // A spare step serves the narrow places between the samples, as beside a kink.
        return best.corrections() == 0
                ? best
                : best.corrected(Math.min(GoalMap.MOST_CORRECTIONS, best.corrections() + 1), best.error());
    }

    private double[][] errors(GoalMap map, List<Sample> samples) {
        PointLayout layout = survey.problem().layout();
        Program.Caller caller =
                new Program(List.of(survey.problem().point()), List.of(new MovingGoal(survey, map).scaled())).caller();
        double[] point = layout.point(new double[d], 0);
        // At the seam of an angle, the two ends are one input with two unwrapped steady states.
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

    /** The one nearest to the centre, which shows about where the trouble starts. */
    private String example(List<double[]> places) {
        return "at " + Axis.assignments(inputs, values(places.get(0)));
    }
}
