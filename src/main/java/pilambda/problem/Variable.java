package pilambda.problem;

/** A state with its range, or a control with its bounds. */
public final class Variable {
    private final String name;
    private final double low;
    private final double high;
    private final boolean periodic;

    private Variable(String name, double low, double high, boolean periodic) {
        this.name = name;
        this.low = low;
        this.high = high;
        this.periodic = periodic;
    }

    /** A state with this range, or a control with these bounds. */
    public static Variable of(String name, double low, double high) {
        return new Variable(name, low, high, false);
    }

    /** A state that wraps around from {@code high} to {@code low}. */
    public static Variable angle(String name, double low, double high) {
        return new Variable(name, low, high, true);
    }

    /** A control with no bounds. */
    public static Variable unbounded(String name) {
        return of(name, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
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
