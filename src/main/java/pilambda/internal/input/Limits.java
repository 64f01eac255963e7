package pilambda.internal.input;

/** Sizes beyond which input is refused, each well above real use. */
public final class Limits {
    public static final int CONFIG_BYTES = 4 << 20;
    public static final int MODEL_BYTES = 128 << 20;
    public static final int LINE_CHARS = 1 << 20;
    public static final int TABLE_CELLS = 4_000_000;
    public static final int TREE_NODES = 500_000;
    public static final int TREE_DEPTH = 50;
    public static final int YAML_ALIASES = 200;
    public static final int FORMULA_DEPTH = 200;
    /** Operations in all the formulas of a problem. */
    public static final int FORMULA_TERMS = 100_000;
    /** Operations in all the formulas of a problem, each counted once per component. */
    public static final int FORMULA_CELLS = 10_000_000;

    /** The side of a matrix of formulas that is solved, or multiplied by another. */
    public static final int FORMULA_MATRIX = 64;

    public static final int DIMENSION = 2_000;
    public static final int CONDITIONS = 256;

    /** Where noise depends on a control, the law takes a Hessian-vector product for each such state, and a term for each pair. */
    public static final int CONTROLLED_NOISES = 32;

    public static final int COUPLED_CONTROLS = 32;
    public static final int NETWORK_PARAMETERS = 5_000_000;
    /** Operations in the graph of a block, and the numbers that they read. */
    public static final int TRACE_TERMS = 20_000;

    public static final int TRACE_CELLS = 4 * NETWORK_PARAMETERS;

    public static final int LAYER_WIDTH = 2_048;
    public static final int LAYERS = 32;
    public static final int SWEEP_RUNS = 10_000;

    /** Beyond this many states, eigenvalues and the Riccati solution take more than a few seconds, so some searches are left out. */
    public static final int QUICK_DIMENSION = 300;

    private Limits() {}
}
