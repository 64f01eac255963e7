package pilambda.internal.actor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Kernel;
import pilambda.internal.numerics.Rows;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * Runs the actor on a {@link SampledPlant}, and differentiates the cost by its weights. The costate λ goes backward as in the exact rule,
 * and the gradient is the sum of ∂H/∂u·∂u/∂weights along the way. It serves one thread at a time.
 *
 * <p>A held control lags by half a step. The actor would learn to make up for that, and then act too early when it is deployed. So it is
 * given the point that is extrapolated to the middle of the step, less the lag of any {@code period}.
 */
final class PolicyGradient {
    /** A run ends once its survival is below this, or within this squared distance of a goal, typical starts being at 1. */
    private static final double FADED = 1e-3;

    private static final double SETTLED = 3e-4;

    /** It is cut off sooner, once that distance has fallen to this share, since the rest of the way adds little to the gradient. */
    private static final double SHRUNK = 0.02;

    /** It has failed at so many half-ranges, and then costs so many spreads. */
    private static final double ESCAPE = 1e3;

    private static final double FAILURE = 100;

    /**
     * One step, kept for the way back.
     *
     * @param seen the point that the actor was given
     * @param gain each control's slope in N
     * @param wanted the control before it is clipped to its bounds
     * @param outcome the step's cost, its survival, and its largest excess of a constraint
     */
    private record Step(
            double[] point,
            double[] seen,
            double[] gain,
            double[] wanted,
            double[] control,
            double[] outcome,
            double[] length) {}

    private final AnalysedProblem analysed;
    private final Problem problem;
    private final SampledPlant plant;
    private final Perceptron network;
    private final Kernel parts;
    private final Kernel pullBack;
    private final Kernel forward;
    private final Kernel backward;
    private final Kernel end;
    private final Step[] steps;
    private final Perceptron.Pass[] passes;

    /** For each step, the product of the survivals before it. */
    private final double[] weights;

    private final double[] price = new double[1];
    private final double[] blur = new double[1];
    private final double[] value = new double[1];
    private final double[] costate;
    private final double[] byPoint;
    private final double[] bySeen;
    private final double[] byControl;
    private final double[] inward;
    private Peak peak = Peak.of(new double[0]);
    private int count;
    private boolean unfinished;

    PolicyGradient(ActorForm form, SampledPlant plant, Perceptron network) {
        this.plant = plant;
        this.network = network;
        analysed = form.analysed();
        problem = analysed.problem();
        parts = form.parts().newKernel();
        pullBack = form.pullBack().newKernel();
        forward = plant.forward().newKernel();
        backward = plant.backward().newKernel();
        end = plant.end().newKernel();
        int n = problem.pointSize();
        int p = problem.controls().size();
        steps = Stream.generate(() -> new Step(
                        new double[n],
                        new double[n],
                        new double[p],
                        new double[p],
                        new double[p],
                        new double[3],
                        new double[1]))
                .limit(plant.grid().ticksIn(plant.grid().duration()) + 1L)
                .toArray(Step[]::new);
        passes = Stream.generate(network::newPass).limit(steps.length).toArray(Perceptron.Pass[]::new);
        weights = new double[steps.length];
        costate = new double[n];
        byPoint = new double[n];
        bySeen = new double[n];
        byControl = new double[p];
        inward = new double[p];
    }

    /** The cost from a start, with the target blurred over this share of its scale. */
    double follow(double[] start, double width) {
        TimeGrid grid = plant.grid();
        double duration = Math.min(grid.duration(), analysed.termination().timeLeft(start));
        int left = grid.ticksIn(duration);
        double tick = duration / left;
        blur[0] = width;
        System.arraycopy(start, 0, steps[0].point(), 0, start.length);
        weights[0] = 1;
        double near = SHRUNK * Math.min(1, distance(0));
        double cost = 0;
        unfinished = true;
        count = 0;
        for (int ticks = 1; ticks > 0; ) {
            steps[count].length()[0] = ticks * tick;
            if (!advance(count)) {
                cost += weights[count] * FAILURE * plant.spread();
                unfinished = false;
                break;
            }
            cost += weights[count] * steps[count].outcome()[0];
            weights[count + 1] = weights[count] * steps[count].outcome()[1];
            double moved = TimeGrid.distance(analysed, steps[count].point(), steps[count + 1].point());
            double distance = distance(++count);
            unfinished = weights[count] > FADED && distance > SETTLED;
            left -= ticks;
            ticks = unfinished && !(distance < near) ? Math.min(left, grid.ticksAfter(ticks, moved)) : 0;
        }
        end.run(new double[][] {steps[count].point()}, new double[][] {value, costate});
        peak = Peak.of(Vectors.of(count, k -> steps[k].outcome()[2]));
        return cost + weights[count] * value[0] + plant.spread() * peak.penalty();
    }

    private double distance(int k) {
        return analysed.termination().distance(reduced(k));
    }

    /** The share of the previous step by which the point is extrapolated for step k. */
    private double lead(int k) {
        return k == 0
                ? 0
                : Math.max(0, steps[k].length()[0] - problem.manoeuvre().period())
                        / 2
                        / steps[k - 1].length()[0];
    }

    private double[] reduced(int k) {
        return analysed.cyclic().reduced(steps[k].point());
    }

    /** Takes step k. False if the run fails there. */
    private boolean advance(int k) {
        Step step = steps[k];
        double[] before = steps[Math.max(0, k - 1)].point();
        double lead = lead(k);
        for (int i = 0; i < before.length; i++) {
            step.seen()[i] = step.point()[i] + lead * (step.point()[i] - before[i]);
        }
        parts.run(new double[][] {step.seen()}, new double[][] {passes[k].input(), step.gain(), step.wanted()});
        network.forward(passes[k]);
        for (int j = 0; j < byControl.length; j++) {
            Axis axis = problem.controls().get(j);
            step.wanted()[j] += step.gain()[j] * passes[k].output()[j];
            step.control()[j] = axis.clip(step.wanted()[j]);
        }
        forward.run(
                new double[][] {step.point(), step.control(), step.length(), blur},
                new double[][] {steps[k + 1].point(), step.outcome()});
        return Vectors.isFinite(step.outcome())
                && Vectors.isFinite(steps[k + 1].point())
                && problem.contains(reduced(k + 1), ESCAPE);
    }

    /** The number of steps in the last run. */
    int steps() {
        return count;
    }

    /** Where the last run was cut off on its way, or an empty array if it came to an end. */
    double[] cutOff() {
        return unfinished && !problem.hasHorizon() ? steps[count].point().clone() : new double[0];
    }

    /** The last run's largest excess of a constraint. */
    Peak peak() {
        return peak;
    }

    /**
     * Goes back along the last run.
     *
     * @param level the value from which the size of V is measured
     * @param steepest by how many times that size λ may change V over a half-range
     * @return the size of the gradient, as the sum of |∂V/∂N|. If it is not finite, the gradient is of no use.
     */
    double differentiate(double level, double steepest) {
        double size = 0;

        Arrays.fill(bySeen, 0);
        for (int k = count - 1; k >= 0; k--) {
            shorten(peak.urgency() * steepest * (plant.spread() + Math.abs(value[0] - level)));
            stepBack(k);
            for (double slope : passes[k].outputSlope()) {
                size += Math.abs(slope);
            }
        }
        return Vectors.isFinite(costate) ? size : Double.NaN;
    }

    /** Beside a cliff λ grows without bound. So it is shortened until it changes V by at most this much over a half-range. */
    private void shorten(double most) {
        double[] half = analysed.units().state();
        double squares = 0;
        for (int i = 0; i < half.length; i++) {
            squares += costate[i] * half[i] * costate[i] * half[i];
        }
        if (squares > most * most) {
            Rows.add(costate, most / Math.sqrt(squares) - 1, costate, costate.length);
        }
    }

    /**
     * A control at a bound has no slope, so it could never leave that. If H falls toward the inside, the weights therefore get the slope
     * that they would have with no bound. λ does not.
     */
    private void stepBack(int k) {
        Step step = steps[k];
        Perceptron.Pass pass = passes[k];
        price[0] = plant.spread() * peak.slope(k) / weights[k];
        backward.run(
                new double[][] {step.point(), step.control(), step.length(), blur, costate, value, price},
                new double[][] {byPoint, byControl});
        value[0] = step.outcome()[0] + step.outcome()[1] * value[0];

        for (int j = 0; j < byControl.length; j++) {
            double beyond = step.wanted()[j] - step.control()[j];
            inward[j] = beyond * byControl[j] > 0 ? weights[k] * byControl[j] * step.gain()[j] : 0;

            byControl[j] = beyond == 0 ? weights[k] * byControl[j] : 0;
            pass.outputSlope()[j] = byControl[j] * step.gain()[j];
        }
        Rows.add(byPoint, k + 1 < count ? -lead(k + 1) / weights[k] : 0, bySeen, bySeen.length);
        if (Vectors.norm(byControl) == 0) {
            Arrays.fill(pass.inputSlope(), 0);
        } else {
            network.backward(pass);
        }
        pullBack.run(
                new double[][] {step.seen(), pass.output(), byControl, pass.inputSlope()}, new double[][] {bySeen});
        System.arraycopy(byPoint, 0, costate, 0, costate.length);
        Rows.add(costate, (1 + lead(k)) / weights[k], bySeen, bySeen.length);
        Rows.add(pass.outputSlope(), 1, inward, inward.length);
    }

    /**
     * After {@link #differentiate}: adds a multiple of the gradient in the weights. Neighbouring steps give much the same, so only some are
     * used. Each has a chance in proportion to its slope, and counts by the inverse of that.
     *
     * @param sampled about how many steps to use
     * @param phase a random number from 0 to 1
     */
    void addTo(double[][][] gradient, double factor, double sampled, double phase) {
        double[] sizes = Vectors.of(count, k -> Vectors.norm(passes[k].outputSlope()));
        double total = Arrays.stream(sizes).sum();
        List<Perceptron.Pass> chosen = new ArrayList<>();
        double due = phase;
        for (int k = 0; k < count; k++) {
            double chance = sizes[k] == 0 ? 0 : Math.min(1, sampled * sizes[k] / total);
            due += chance;
            if (due >= 1) {
                due--;
                double[] slope = passes[k].outputSlope();
                Rows.add(slope, 1 / chance - 1, slope, slope.length);
                network.backward(passes[k]);
                chosen.add(passes[k]);
            }
        }
        network.addGradient(gradient, chosen.toArray(Perceptron.Pass[]::new), chosen.size(), factor);
    }
}
