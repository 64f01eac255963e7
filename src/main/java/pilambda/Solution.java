package pilambda;

import pilambda.internal.input.InputException;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.trajopt.OptimalTrajectory;

/** An optimal trajectory. Times count from its start. Under {@code reward}, the value and the costate are the reward's. Immutable. */
public final class Solution {
    private final OptimalTrajectory trajectory;

    Solution(OptimalTrajectory trajectory) {
        this.trajectory = trajectory;
    }

    /** The total cost or reward, from integrating the controls with error control. */
    public double value() {
        return trajectory.problem().sign() * trajectory.value() + 0.0;
    }

    /** How long it lasts. If the horizon is infinite, that is until the rest of the value is known well enough. */
    public double duration() {
        return trajectory.duration();
    }

    /** The most by which a constraint or a condition at the end is missed, in that condition's own units. */
    public double violation() {
        return trajectory.violation();
    }

    public double[] state(double time) {
        return trajectory.state(checked(time));
    }

    public double[] control(double time) {
        return trajectory.control(checked(time));
    }

    /** λ, the gradient of the value in the state. It is linear between the optimiser's nodes, and is not discounted to the start. */
    public double[] costate(double time) {
        double[] costate = trajectory.costate(checked(time));
        return Vectors.of(costate.length, i -> trajectory.problem().sign() * costate[i]);
    }

    private double checked(double time) {
        if (!(time >= 0 && time <= duration() * (1 + OdeStepper.INSTANT))) {
            throw new InputException("the time must be between 0 and the duration, " + duration());
        }
        return Math.min(time, duration());
    }
}
