package pilambda.internal.prior;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.Normalisation;

/**
 * Features for a sum of ridge functions, Σ φⱼ(wⱼ·z), beside the dense layers. Each <em>form</em> wⱼ·z is a single
 * state, or a linear combination that the formulas put into a nonlinear operation. For example, a spring force (x1 −
 * x2)³ gives the form x1 − x2. Among many states, most of the value's nonlinearity lies along those forms, and dense
 * layers are slow to find them.
 */
public final class RidgeFunctions {
    /** With no more states than this, the first layer has units enough to find the forms by itself. */
    private static final int MANY_STATES = 16;

    /** The degree of each polynomial φ. Its terms are of degree 2, like the Riccati value, and of degrees 3 to 5. */
    private static final int DEGREE = 5;

    /**
     * A form is softly limited to this many standard deviations, so that no polynomial blows up far from the labels.
     * Within the ranges that changes it by about 1% at most.
     */
    private static final double SQUASH = 6;

    /** The standard deviation of w·z for a unit vector w, if each component of z is uniform on [−1, 1]. */
    private static final double DEVIATION = Math.sqrt(1.0 / 3);

    /**
     * The number of combined forms is capped at this multiple of the number of states. A three-dimensional lattice has
     * three links for each node, so it fits. More forms than that come from dense coupling, where none stands out.
     */
    private static final int FORMS_PER_STATE = 3;

    /** Unit vectors that agree to this are one direction. */
    private static final double SAME = 1e-9;

    private RidgeFunctions() {}

    /**
     * Whether ridge functions suit a problem. It must have many states that are not angles. It must also have no
     * {@code starts} list, since the polynomials are nearly orthonormal only if the starts fill the ranges.
     */
    public static boolean suit(Problem problem) {
        return problem.starts().length == 0
                && problem.states().stream().filter(axis -> !axis.periodic()).count() > MANY_STATES;
    }

    /** The terms of degree 2 for all forms, then those of degree 3, and so on. They are scaled so that their sum is of order 1. */
    static Expr features(Problem problem, Normalisation normalisation, Expr z) {
        Expr t = ridges(problem, normalisation, z).times(1 / DEVIATION);
        Expr squashed = t.divide(
                t.times(1 / SQUASH).square().square().plus(1).apply(Op.SQRT).apply(Op.SQRT));
        List<Expr> terms = hermite(squashed);
        List<Expr> origin = hermite(Expr.ZERO);
        return Expr.concat(IntStream.rangeClosed(2, DEGREE)
                .mapToObj(n -> terms.get(n).minus(origin.get(n)).times(1 / Math.sqrt(n * t.size())))
                .toList());
    }

    /** The orthonormal Hermite polynomials, by degree. Their slopes are orthogonal too, with a mean square of n. */
    private static List<Expr> hermite(Expr t) {
        List<Expr> terms = new ArrayList<>(List.of(Expr.ONE, t));
        for (int n = 1; n < DEGREE; n++) {
            terms.add(t.times(terms.get(n))
                    .minus(terms.get(n - 1).times(Math.sqrt(n)))
                    .times(1 / Math.sqrt(n + 1)));
        }
        return terms;
    }

    private static Expr ridges(Problem problem, Normalisation normalisation, Expr z) {
        double[][] forms = forms(problem, normalisation).toArray(double[][]::new);
        Expr own = z.gather(IntStream.range(0, problem.dimension())
                .filter(i -> !problem.states().get(i).periodic())
                .toArray());
        return forms.length == 0
                ? own
                : Expr.concat(
                        own,
                        Expr.matrix(forms.length, z.size(), Vectors.join(forms)).product(z));
    }

    /**
     * The distinct forms w, as unit vectors in the normalised point. A form of one component is left out, since each
     * state has a ridge function already. So is a form that involves an angle, since a polynomial in it would not be
     * periodic.
     */
    static List<double[]> forms(Problem problem, Normalisation normalisation) {
        List<Axis> axes = problem.layout().axes();
        Map<List<Long>, double[]> distinct = new LinkedHashMap<>();
        for (double[] row : slopes(problem, normalisation)) {
            int[] used = IntStream.range(0, row.length)
                    .filter(i -> Math.abs(row[i]) > SAME * Vectors.norm(row))
                    .toArray();
            if (used.length > 1
                    && Arrays.stream(used).noneMatch(i -> axes.get(i).periodic())) {
                double length = Math.copySign(Vectors.norm(row), row[used[0]]);
                double[] unit = Vectors.of(row.length, i -> row[i] / length);
                distinct.putIfAbsent(
                        Arrays.stream(unit)
                                .mapToObj(entry -> Math.round(entry / SAME))
                                .toList(),
                        unit);
            }
        }
        return distinct.values().stream()
                .limit((long) FORMS_PER_STATE * problem.dimension())
                .toList();
    }

    /** The gradient, in the normalised point, of each linear expression that {@link #bent} finds. */
    private static double[][] slopes(Problem problem, Normalisation normalisation) {
        List<Expr> bent = bent(problem);
        if (bent.isEmpty()) {
            return new double[0][];
        }
        Program.Caller forms = new Program(List.of(problem.point()), List.of(Expr.concat(bent))).caller();
        double[] centre = normalisation.centre();
        double[] there = forms.call(centre)[0];
        double[][] slopes = new double[there.length][centre.length];
        for (int i = 0; i < centre.length; i++) {
            double[] moved = centre.clone();
            moved[i] += normalisation.scale()[i];
            double[] values = forms.call(moved)[0];
            for (int j = 0; j < there.length; j++) {
                slopes[j][i] = values[j] - there[j];
            }
        }
        return slopes;
    }

    /** The parts of the formulas that are linear in the point, and go into an operation that is not. */
    private static List<Expr> bent(Problem problem) {
        Problem.Formulas formulas = problem.formulas();
        // Linear solves are expanded into elementary operations first, so that the forms inside them are found too.
        List<Expr> parts = Graphs.writtenOut(List.of(problem.dynamics().rate(), formulas.cost(), formulas.terminal()));
        Expr all = problem.under(Expr.filled(problem.control().size(), 0), Expr.concat(parts));
        Map<Expr, Integer> degrees = Graphs.degreesOfNodes(all, problem.point());
        return Graphs.order(List.of(all)).stream()
                .filter(node -> node.op().isElementwise() && node.op() != Op.ADD && node.op() != Op.SUBTRACT)
                .filter(node -> requireNonNull(degrees.get(node)) > 1)
                .flatMap(node -> node.args().stream())
                .filter(argument -> requireNonNull(degrees.get(argument)) == 1 && !argument.isMatrix())
                .distinct()
                .toList();
    }
}
