package pilambda.internal.integration;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Kernel;
import pilambda.internal.numerics.Lockstep;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.value.ValueFunction;

/**
 * Integrates the closed loop from a batch of starts in lockstep, so that one call of the value function serves the
 * current Runge-Kutta stage of every trajectory. It serves one thread at a time.
 */
public final class BatchIntegrator {

    private final Policy policy;
    private final Workers workers;
    private final ValueFunction.Evaluator evaluator;
    private final Kernel forward;
    private final int size;
    private final double[][] points;
    private final double[] values;
    private final double[][] gradients;

    private final double[] scalar = new double[1];

    private final double[] control;
    private final double[][] in = new double[3][];
    private final double[][] out = new double[3][];
    private final double[] shifted;

    private final @Nullable Crossing crossing;

    private CostateOffset offset = CostateOffset.NONE;

    public BatchIntegrator(Policy policy, Workers workers) {
        this.policy = policy;
        this.workers = workers;
        int batch = policy.value().batchSize();
        evaluator = policy.value().evaluator();
        forward = policy.loop().forward().newKernel();
        size = policy.problem().pointSize();
        points = new double[batch][];
        values = new double[batch];
        gradients = new double[batch][size];

        shifted = new double[size];
        control = new double[policy.softness().length];
        in[2] = policy.softness();
        out[1] = scalar;
        out[2] = control;

        crossing = Crossing.of(policy.loop());
    }

    /**
     * Follows one start, with an offset added to the λ̂ that the law sees. Later calls on this integrator keep that
     * offset.
     */
    public Trajectory follow(double[] start, CostateOffset push, Span span) {
        offset = push;
        return follow(new double[][] {start}, span).get(0);
    }

    public List<Trajectory> follow(double[][] starts, Span span) {
        List<StateStepper> steppers = Arrays.stream(starts)
                .map(start -> new StateStepper(
                        policy.analysed(),
                        span,
                        start,
                        span.accuracy().strict() && policy.switches() ? new SlidingMode(policy, evaluator) : null,
                        policy.loop().scenario().hasEvents() ? new Timetable(policy.loop()) : null,
                        crossing))
                .toList();
        Lockstep.run(steppers, workers, active -> forwardRates(active, span.kind()));
        return steppers.stream().map(StateStepper::trajectory).toList();
    }

    private void forwardRates(List<StateStepper> steppers, Span.Kind kind) {
        double rho = policy.problem().discount();
        for (int k = 0; k < steppers.size(); k++) {
            points[k] = steppers.get(k).probe;
        }
        evaluator.evaluate(steppers.size(), points, values, gradients);
        for (int k = 0; k < steppers.size(); k++) {
            double[] rate = steppers.get(k).rate;
            in[0] = points[k];
            in[1] = offset.applied(points[k][size + 1], gradients[k], shifted);
            out[0] = rate;
            forward.run(in, out);
            SlidingMode sliding = steppers.get(k).sliding;
            if (sliding != null) {
                sliding.adjust(points[k], gradients[k], control, rate, scalar);
            }
            Timetable timetable = steppers.get(k).timetable;
            if (timetable != null) {
                timetable.adjust(points[k], gradients[k], control, rate, scalar);
            }
            if (kind != Span.Kind.ACTUAL) {
                policy.analysed().cyclic().reduceRate(rate);
            }
            steppers.get(k).runningCost = scalar[0];
            double running = kind == Span.Kind.RESIDUAL
                    ? scalar[0] + Vectors.dot(gradients[k], rate) - rho * values[k]
                    : scalar[0];
            rate[size] = rho > 0 ? running * Math.exp(-rho * points[k][size + 1]) : running;
            rate[size + 1] = 1;
        }
    }
}
