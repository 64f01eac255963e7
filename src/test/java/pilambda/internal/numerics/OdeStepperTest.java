package pilambda.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OdeStepperTest {
    /** Integrates ẏ = rate(y, t) from 1 over one unit of time, and counts its steps. */
    private static final class Scalar extends OdeStepper {
        private final double longest;
        private int steps;

        boolean hasFailed() {
            return status() != Status.DONE;
        }

        Scalar(Tableau method, double tolerance, double longest, java.util.function.DoubleBinaryOperator function) {
            super(new double[] {1, 0}, new Accuracy(method, tolerance, 1, false));
            this.longest = longest;
            while (isRunning()) {
                rate[0] = function.applyAsDouble(probe[0], probe[1]);
                rate[1] = 1;
                advance();
            }
        }

        @Override
        protected double norm(double[] change) {
            return Math.abs(change[0]);
        }

        @Override
        protected double unit(int i) {
            return 1;
        }

        @Override
        protected double visit() {
            steps++;
            return elapsed() > 1 - 1e-12 ? 0 : Math.min(longest, 1 - elapsed());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void bothMethodsShowOrderThree(boolean stiff) {
        DoubleUnaryOperator error =
                step -> new Scalar(stiff ? Tableau.STIFF : Tableau.EXPLICIT, 1, step, (y, t) -> -y * y).y[0] - 0.5;
        assertThat(Math.log(error.applyAsDouble(1.0 / 400) / error.applyAsDouble(1.0 / 800)) / Math.log(2))
                .isCloseTo(3, within(0.2));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-4, 1e-7, 1e-10})
    void theErrorFollowsTheTolerance(double tolerance) {
        assertThat(new Scalar(Tableau.EXPLICIT, tolerance, 1, (y, t) -> y * Math.cos(t)).y[0])
                .isCloseTo(Math.exp(Math.sin(1)), within(100 * tolerance));
    }

    @Test
    void thePreciseMethodShowsOrderFive() {
        DoubleUnaryOperator error = step -> new Scalar(Tableau.PRECISE, 1, step, (y, t) -> 3 * y * Math.cos(2 * t)).y[0]
                - Math.exp(1.5 * Math.sin(2));
        assertThat(Math.log(error.applyAsDouble(1.0 / 64) / error.applyAsDouble(1.0 / 128)) / Math.log(2))
                .isCloseTo(5, within(0.3));
    }

    @Test
    void aStiffEquationTakesFewSteps() {
        Scalar stepper = new Scalar(Tableau.STIFF, 1e-4, 1, (y, t) -> -1e6 * (y - Math.cos(t)) - Math.sin(t));
        assertThat(stepper.y[0]).isCloseTo(Math.cos(1), within(1e-3));
        assertThat(stepper.steps).isLessThan(300);
    }

    @Test
    void aSlidingModeIsFollowedToTheEnd() {
        Scalar stepper = new Scalar(Tableau.EXPLICIT, 1e-8, 1, (y, t) -> 0.5 - 3 * Math.signum(y));
        assertThat(stepper.hasFailed()).isFalse();
        assertThat(stepper.y[0]).isCloseTo(0, within(0.05));
    }

    @Test
    void leavingTheDomainIsAFailure() {
        assertThat(new Scalar(Tableau.EXPLICIT, 1e-4, 1, (y, t) -> -3 - Math.sqrt(y)).hasFailed())
                .isTrue();
    }
}
