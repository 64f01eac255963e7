package pilambda.internal.formula;

import java.util.List;

/** A compiled function with its working memory. It allocates nothing, and serves one thread at a time. */
public abstract class Kernel {
    protected double[] scalars = {};
    protected double[][] vectors = {};
    protected Call[] calls = {};

    protected Kernel() {}

    /** Reads one array for each input, and fills one for each output. Arrays may be longer than needed. */
    public abstract void run(double[][] in, double[][] out);

    /** A matrix product or an external function, as generated code calls it. */
    public static final class Call {
        public final double[][] in;
        private final double[] single = new double[1];
        private final External function;

        Call(External function, int arity) {
            this.function = function;
            this.in = new double[arity][1];
        }

        static List<Expr> operands(Expr node) {
            return node.op() == Op.EXTERNAL ? node.args() : List.of(node.arg(1));
        }

        public void into(double[] result) {
            function.apply(in, result);
        }

        public double scalar() {
            into(single);
            return single[0];
        }
    }
}
