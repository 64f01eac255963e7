package pilambda.internal.law;

import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.Units;

/**
 * Turns the constraints into conditions on the control at each point. A constraint h ≤ 0 of relative degree r gets the
 * barrier B = (1 + D/α)^(r−1) h, where D is the derivative in time, and the condition Ḃ + αB ≤ 0, which keeps B ≤ 0 and
 * so h ≤ 0. From r = 2 on, a bounded control may be too weak for that, and a {@link BackupBarrier} acts sooner.
 */
final class Barriers {
    /**
     * If all controls are bounded, only constraints up to this relative degree get such a barrier. A higher one would
     * act late, and then demand far more than the bounds allow.
     */
    private static final int BOUNDED_DEGREE = 2;

    private Barriers() {}

    /**
     * Graphs of the point and the control that must be at most 0: one for each constraint, and then the backup
     * barriers' conditions.
     */
    static Expr conditions(Problem problem, Units units, Boundaries boundaries) {
        int highest =
                problem.controls().stream().allMatch(Axis::isBounded) ? BOUNDED_DEGREE : Boundaries.HIGHEST_DEGREE;
        Expr excess = problem.constraints().excess();
        Expr rates = boundaries.rates(problem);
        Expr barrier = LieDerivatives.atRest(problem, units, excess);
        Expr derivative = barrier;
        for (int k = 1; k < highest; k++) {
            int power = k;
            derivative = LieDerivatives.atRest(problem, units, LieDerivatives.rate(problem, derivative));
            Expr factors = boundaries.each(
                    limit -> limit.relativeDegree() > highest ? 0 : binomial(limit.relativeDegree() - 1, power));
            barrier = barrier.plus(factors.ifPositive(
                    factors.divide(rates.power(Expr.constant(power))).times(derivative), Expr.ZERO));
        }
        Expr approach = LieDerivatives.rate(problem, barrier).plus(rates.times(barrier));
        Expr others =
                boundaries.each(limit -> limit.relativeDegree() == 0 ? 1 : 0).ifPositive(excess, Expr.constant(-1));
        Expr local = boundaries
                .each(limit -> limit.relativeDegree() > 0 && limit.relativeDegree() <= highest ? 1 : 0)
                .ifPositive(approach, others)
                .spread(excess.size());
        return Expr.concat(
                Stream.concat(Stream.of(local), new BackupBarrier(problem, units, boundaries).conditions().stream())
                        .toList());
    }

    private static double binomial(int n, int k) {
        return n < k ? 0 : k == 0 ? 1 : binomial(n - 1, k - 1) * n / k;
    }
}
