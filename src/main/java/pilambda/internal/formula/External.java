package pilambda.internal.formula;

/** A function that the graph cannot see into. It must be safe to call from several threads. */
@FunctionalInterface
public interface External {
    void apply(double[][] arguments, double[] result);
}
