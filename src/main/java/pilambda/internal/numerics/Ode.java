package pilambda.internal.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Solves a single ẏ = f(t, y) from t = 0. */
public final class Ode extends OdeStepper {
    /** The right-hand side. Its y and its result may be longer than the solution, and the excess is ignored. */
    @FunctionalInterface
    public interface Equation {
        double[] rate(double time, double[] y);
    }

    private final double duration;
    private final UnaryOperator<double[]> sizes;
    private final List<Spline.Knot> knots = new ArrayList<>();
    private double[] units;

    private Ode(double[] start, double duration, UnaryOperator<double[]> sizes, Accuracy accuracy) {
        super(Arrays.copyOf(start, start.length + 1), accuracy);
        this.duration = duration;
        this.sizes = sizes;
        units = sizes.apply(start);
    }

    /**
     * The solution, or null if it fails or stalls on the way.
     *
     * @param sizes gives what each component's error is measured against, at a value of y
     */
    public static @Nullable Spline solve(
            Equation equation, double[] start, double duration, UnaryOperator<double[]> sizes, Accuracy accuracy) {
        Ode ode = new Ode(start, duration, sizes, accuracy);
        while (ode.isRunning()) {
            System.arraycopy(equation.rate(ode.probe[start.length], ode.probe), 0, ode.rate, 0, start.length);
            ode.rate[start.length] = 1;
            ode.advance();
        }
        return ode.status() == Status.DONE ? new Spline(ode.knots) : null;
    }

    @Override
    protected double norm(double[] change) {
        double most = 0;
        for (int i = 0; i < units.length; i++) {
            most = Math.max(most, Math.abs(change[i]) / units[i]);
        }
        return most;
    }

    @Override
    protected double unit(int i) {
        return i < units.length ? units[i] : duration;
    }

    @Override
    protected double visit() {
        double[] value = Arrays.copyOf(y, units.length);
        boolean over = elapsed() >= duration * (1 - INSTANT);
        knots.add(new Spline.Knot(over ? duration : elapsed(), value, Arrays.copyOf(rate, units.length)));
        units = sizes.apply(value);
        return over ? 0 : duration - elapsed();
    }
}
