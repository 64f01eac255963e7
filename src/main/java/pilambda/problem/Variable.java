package pilambda.problem;

import java.util.OptionalDouble;

/** A state or an input with its range, or a control with its bounds. */
public final class Variable {
    private final String name;
    private final double low;
    private final double high;
    private final boolean periodic;
    private final OptionalDouble fallback;

    private Variable(String name, double low, double high, boolean periodic, OptionalDouble fallback) {
        this.fallback = fallback;
        this.name = name;
        this.low = low;
        this.high = high;
        this.periodic = periodic;
    }

    /** A state or an input with this range, or a control with these bounds. */
    public static Variable of(String name, double low, double high) {
        return new Variable(name, low, high, false, OptionalDouble.empty());
    }

    /** A state that wraps around from {@code high} to {@code low}. */
    public static Variable angle(String name, double low, double high) {
        return new Variable(name, low, high, true, OptionalDouble.empty());
    }

    /** A control with no bounds. */
    public static Variable unbounded(String name) {
        return of(name, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** This input, with the value that it takes when it is left out. */
    public Variable withDefault(double value) {
        return new Variable(name, low, high, periodic, OptionalDouble.of(value));
    }

    public OptionalDouble defaultValue() {
        return fallback;
    }

    public String name() {
        return name;
    }

    public double low() {
        return low;
    }

    public double high() {
        return high;
    }

    public boolean isPeriodic() {
        return periodic;
    }
}
