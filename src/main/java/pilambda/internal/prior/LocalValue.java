package pilambda.internal.prior;

import static java.util.Objects.requireNonNull;

import java.util.List;
import pilambda.internal.formula.Expr;
import pilambda.internal.riccati.Equilibrium;
import pilambda.internal.steady.MovingGoal;
import pilambda.internal.steady.RestSet;
import pilambda.internal.survey.Offsets;
import pilambda.internal.survey.Survey;

/** The value near the steady states, as Taylor polynomials in the offset. All are graphs of the point. */
interface LocalValue {
    /** The polynomial of order 1, or with {@code curved} that of order 2, which needs a Riccati solution. */
    Expr polynomial(boolean curved);

    /** The {@link Gate} that is closed at each steady state. */
    Expr gate();

    /**
     * At one steady state or a few. Their polynomials are blended with Shepard weights, proportional to 1/distance⁴.
     * Near each steady state the others' weights vanish to fourth order, so its gradient and Hessian are kept.
     */
    record AtPoints(Survey survey, List<Equilibrium> equilibria) implements LocalValue {
        @Override
        public Expr polynomial(boolean curved) {
            Expr total = Expr.ZERO;
            Expr weights = Expr.ZERO;
            for (Equilibrium at : equilibria) {
                Expr weight = equilibria.stream()
                        .filter(other -> !other.equals(at))
                        .map(other -> offsets(other).form(other.metric()).square())
                        .reduce(Expr.ONE, Expr::times);
                Expr linear =
                        Expr.constant(at.costate()).dot(offsets(at).near()).plus(at.value());
                total = total.plus(weight.times(
                        curved
                                ? linear.plus(offsets(at)
                                        .form(requireNonNull(at.lqr()).matrix()))
                                : linear));
                weights = weights.plus(weight);
            }
            return total.divide(weights);
        }

        @Override
        public Expr gate() {
            return equilibria.stream()
                    .map(at -> Gate.at(offsets(at).form(at.metric())))
                    .reduce(Expr::times)
                    .orElseThrow();
        }

        private Offsets offsets(Equilibrium from) {
            return survey.offsets(Expr.constant(from.state()));
        }
    }

    /** At a steady state that moves with the inputs. */
    record Moving(MovingGoal goal) implements LocalValue {
        @Override
        public Expr polynomial(boolean curved) {
            return goal.linear().plus(curved ? goal.quadraticTerm() : Expr.ZERO);
        }

        @Override
        public Expr gate() {
            return Gate.at(goal.distance());
        }
    }

    /** Along a curve or surface of steady states. The value is the same all over it. */
    record OnSet(Survey survey, List<Equilibrium> anchors, RestSet set) implements LocalValue {
        @Override
        public Expr polynomial(boolean curved) {
            return (curved ? set.quadraticTerm(survey, anchors) : Expr.ZERO)
                    .plus(anchors.get(0).value());
        }

        @Override
        public Expr gate() {
            return Gate.at(set.distance(survey, anchors));
        }
    }
}
