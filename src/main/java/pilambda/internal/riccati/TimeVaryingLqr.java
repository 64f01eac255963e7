package pilambda.internal.riccati;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Spline;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Offsets;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/**
 * The time-varying Riccati solution of a finite horizon, about a nominal trajectory x̄(t). With e = x − x̄ in
 * half-ranges and ξ = (e, 1), the value is ξᵀS(t)ξ and the control U(t)ξ. For a linear-quadratic problem both are exact
 * everywhere. Inputs count as states here.
 *
 * @param table a spline in t − horizon, so that times just before the horizon lose no digits. It holds x̄, the upper
 *     triangle of S row by row, U row by row, and the <em>fade</em>. That is the weight left to the terminal cost:
 *     exp(−time left/time scale), times the ratio of the value's curvature to the terminal cost's if that is below 1.
 */
public record TimeVaryingLqr(Spline table) {
    /** The fade at the edge of the {@link #boundaryLayer}. */
    private static final double HALF = 0.5;

    /** In the nearest point the time counts for this much less than a state, so it decides only where the nominal stands still. */
    private static final double TIME_WEIGHT = 0.01;

    /** In this last share of the duration the sections stay parallel. They would turn so fast there that the least miss would lie in several. */
    private static final double LAST_SECTION = 1e-3;

    /** How many numbers the table holds at each knot. */
    public static int width(int states, int controls) {
        return states + triangle(states + 1) + controls * (states + 1) + 1;
    }

    private static int triangle(int side) {
        return side * (side + 1) / 2;
    }

    /**
     * The value near the nominal trajectory, by order in the offset: {@code level} is the nominal's own cost to go,
     * {@code slope} the linear term, and {@code quadraticTerm} the term of second order.
     */
    public record Taylor(Expr level, Expr slope, Expr quadraticTerm, Expr fade) {
        public Expr value() {
            return level.plus(slope).plus(quadraticTerm);
        }
    }

    private static Expr clock(Survey given) {
        return given.problem().timeLeft().negate();
    }

    /** The expansion as graphs of the point. Its fade is 1 at the horizon, and falls toward 0 at earlier times. */
    public Taylor taylor(Survey given) {
        Survey survey = given.alongNominal();
        int d = survey.problem().dimension();
        Expr clock = clock(given);
        return taylor(
                survey,
                table.part(0, d + triangle(d + 1)).graph(clock),
                table.part(table.first().value().length - 1, 1).graph(clock));
    }

    /** The same at the horizon, where it approximates the terminal cost. */
    public Taylor atHorizon(Survey survey) {
        return taylor(survey.alongNominal(), Expr.constant(table.last().value()), Expr.ONE);
    }

    private static Taylor taylor(Survey survey, Expr row, Expr fade) {
        int d = survey.problem().dimension();
        Offsets offsets = survey.offsets(row.slice(0, d));
        Expr ruler = Expr.constant(Vectors.of(d, i -> 1 / survey.units().state()[i]));
        Expr e = offsets.near().times(ruler);
        Expr far = offsets.far().times(ruler).square();
        Expr slope = Expr.ZERO;
        Expr quadraticTerm = Expr.ZERO;
        int at = d;
        for (int i = 0; i < d; i++) {
            Expr diagonal = row.component(at);
            quadraticTerm = quadraticTerm
                    .plus(e.component(i)
                            .times(row.slice(at, d - i)
                                    .dot(e.slice(i, d - i))
                                    .times(2)
                                    .minus(diagonal.times(e.component(i)))))
                    .plus(diagonal.abs().times(far.component(i)));
            slope = slope.plus(row.component(at + d - i).times(e.component(i)).times(2));
            at += d + 1 - i;
        }
        return new Taylor(row.component(at), slope, quadraticTerm, fade);
    }

    /** The offset from the nominal trajectory, as a graph of the point. */
    public Expr offset(Survey given) {
        Survey survey = given.alongNominal();
        return survey.offsets(table.part(0, survey.problem().dimension()).graph(clock(given)))
                .near();
    }

    /** The linear law as a graph of the point, before any bounds. */
    public Expr control(Survey given) {
        Survey survey = given.alongNominal();
        Problem problem = survey.problem();
        int d = problem.dimension();
        int p = problem.controls().size();
        Expr gains = table.part(d + triangle(d + 1), p * (d + 1)).graph(clock(given));
        Expr offset = survey.offsets(table.part(0, d).graph(clock(given))).shortest();
        Expr xi = Expr.concat(offset.divide(Expr.constant(survey.units().state())), Expr.ONE);
        return Expr.concat(IntStream.range(0, p)
                .mapToObj(j -> gains.slice(j * (d + 1), d + 1).dot(xi))
                .toList());
    }

    /**
     * The width of the boundary layer: the time before the horizon at which the fade has halved. It is the shortest
     * time on which the value changes.
     */
    public double boundaryLayer() {
        return table.knots().stream()
                .filter(knot -> knot.value()[knot.value().length - 1] <= HALF)
                .mapToDouble(knot -> -knot.at())
                .min()
                .orElse(-table.first().at());
    }

    /** The solution continued back by a time, in which the nominal and its cost to go move in straight lines. */
    public TimeVaryingLqr extendedBack(double length, int states) {
        return new TimeVaryingLqr(table.extendedBack(
                length, i -> i < states || i == states + triangle(states + 1) - 1));
    }

    /**
     * The sections of a {@link pilambda.internal.problem.Phase}. The value is least over the phase where (P·dz̄/ds)·e = 0, with P the quadratic
     * block of S. A multiple of the identity is added to P, so that where the value is flat the nearest point is taken.
     */
    public Spline sections(Survey given) {
        Units units = given.alongNominal().units();
        double[] half = units.state();
        int d = half.length;
        double duration = given.problem().length();
        SimpleMatrix least =
                SimpleMatrix.diag(Vectors.of(d, i -> units.cost() * duration * (i < d - 1 ? 1 : TIME_WEIGHT)));
        List<Spline.Knot> knots = table.knots().stream()
                .filter(knot -> -knot.at() > LAST_SECTION * duration)
                .toList();
        List<double[]> normals = knots.stream()
                .map(knot -> {
                    SimpleMatrix motion = new SimpleMatrix(Vectors.of(d, i -> knot.slope()[i] / half[i]));
                    SimpleMatrix curvature =
                            new SimpleMatrix(d, d, true, Vectors.of(d * d, k -> knot.value()[place(d, k / d, k % d)]));
                    SimpleMatrix normal =
                            Riccati.absolute(curvature).plus(least).mult(motion);
                    return Vectors.of(d, i -> normal.get(i) / half[i] / normal.dot(motion));
                })
                .toList();
        return Spline.monotone(
                knots.stream().mapToDouble(knot -> knot.at() + duration).toArray(), normals);
    }

    /** Where the table holds an entry of S. */
    private static int place(int states, int row, int column) {
        return states + triangle(states + 1) - triangle(states + 1 - Math.min(row, column)) + Math.abs(column - row);
    }
}
