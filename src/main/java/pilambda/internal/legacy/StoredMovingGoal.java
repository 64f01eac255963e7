package pilambda.internal.legacy;

import pilambda.internal.input.InputException;
import pilambda.internal.numerics.Polynomial;
import pilambda.internal.problem.Problem;
import pilambda.internal.store.Stored;

/** A {@link GoalMap} as a file holds it. */
record StoredMovingGoal(
        StoredPolynomial state,
        StoredPolynomial costate,
        StoredPolynomial control,
        StoredPolynomial cost,
        StoredPolynomial root,
        StoredPolynomial shape,
        int corrections,
        double error,
        String unheld) {
    record StoredPolynomial(int degree, Stored.Packed coefficients, boolean exact) {

        Polynomial polynomial(int variables, int outputs) {
            long terms = degree < 0 || degree > Polynomial.HIGHEST_DEGREE ? 0 : Polynomial.terms(variables, degree);
            if (terms == 0 || terms * outputs != coefficients.values().length) {
                throw new InputException("moving_goal", "a polynomial does not fit the problem");
            }
            return new Polynomial(variables, degree, coefficients.values(), exact);
        }
    }

    GoalMap map(Problem problem) {
        int m = problem.layout().inputs().size();
        int d = problem.dimension();
        int p = problem.controls().size();
        if (m == 0 || corrections < 0 || corrections > GoalMap.MOST_CORRECTIONS) {
            throw new InputException("moving_goal", "does not fit the problem");
        }
        return new GoalMap(
                state.polynomial(m, d),
                costate.polynomial(m, d),
                control.polynomial(m, p),
                cost.polynomial(m, 1),
                root.polynomial(m, d * d),
                shape.polynomial(m, GoalMap.shapeSize(d, p)),
                corrections,
                error,
                unheld);
    }
}
