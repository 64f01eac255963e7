package pilambda.internal.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.numerics.Vectors;

/**
 * The random part σ dW of the dynamics, in Itô's sense. It adds ½ tr(σσᵀ∇²Φ) to the Hamiltonian.
 *
 * @param names one for each component of W
 * @param white an input that stands for dW
 * @param shock σ·white, as a graph of the point, the control and that input
 * @param controlled the states whose noise depends on the control. The law needs their rows of ∇²Φ, and no others.
 */
public record Noise(List<String> names, Expr white, Expr shock, int[] controlled) {
    public static Noise none(int dimension) {
        return new Noise(List.of(), Expr.input(1), Expr.filled(dimension, 0), new int[0]);
    }

    /**
     * Extracts the noise from dynamics that are written as f + σ·white. The result is not {@link #isPresent present} if
     * σ is 0.
     */
    public static Noise within(Expr rates, List<String> names, Expr white, Expr control) {
        Expr given = Expr.input(white.size());
        Expr shock = Graphs.substitute(
                Derivative.pushForward(rates, given, white), Map.of(white, Expr.filled(white.size(), 0)));
        int[] degrees = Graphs.degrees(shock, control);
        return new Noise(
                names,
                given,
                shock,
                IntStream.range(0, degrees.length).filter(i -> degrees[i] > 0).toArray());
    }

    public boolean isPresent() {
        return !shock.is(0);
    }

    public boolean dependsOnControl() {
        return controlled.length > 0;
    }

    public int size() {
        return white.size();
    }

    /** Whether σ depends on nothing. */
    public boolean isAdditive() {
        return at(mixture()).isConstant();
    }

    Noise mapped(UnaryOperator<Expr> change) {
        return new Noise(names, white, change.apply(shock), controlled);
    }

    /** σ times a vector. */
    public Expr at(double[] weights) {
        return Graphs.substitute(shock, Map.of(white, Expr.constant(weights)));
    }

    /**
     * Fixed weights w for which σw is 0 only where all of σ is, in practice. Their ratios are irrational, so the
     * columns of σ do not cancel. One vector can thus stand for the matrix in tests of what σ depends on, and where it
     * vanishes.
     */
    public double[] mixture() {
        return Vectors.of(size(), j -> Math.cos(j + 1.0) + 2);
    }

    /**
     * The terms of ½ tr(σσᵀ∇²Φ) that depend on the control, given the rows of ∇²Φ for the {@link #controlled} states.
     */
    public Expr controlledTerm(List<Expr> rows) {
        // The entry (i, k) of the Hessian appears twice in the trace, which cancels the ½. If both states have
        // control-dependent noise, the loop visits it from both of their rows, so each visit counts half.
        Expr shares = Expr.constant(Vectors.of(shock.size(), i -> Arrays.binarySearch(controlled, i) >= 0 ? 0.5 : 1));
        Expr term = Expr.ZERO;
        for (int j = 0; j < size(); j++) {
            Expr column = at(Vectors.moved(new double[size()], j, 1));
            Expr shared = column.times(shares);
            term = term.plus(column.gather(controlled)
                    .dot(Expr.concat(rows.stream().map(shared::dot).toList())));
        }
        return term;
    }
}
