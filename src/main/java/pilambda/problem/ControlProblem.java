package pilambda.problem;

import java.util.List;

/**
 * A problem given as code: minimise ∫ exp(−ρt) cost(x, u) dt subject to ẋ = dynamics(x, u).
 *
 * <p>Methods are called from several threads at once, and must not keep or change the arrays x and u. Derivatives come
 * from central differences with a step of 2e-5·max(1, |value|), so choose units in which values are near 1. Such a
 * problem cannot be exported.
 */
public interface ControlProblem {
    /** The states, each with the range in which the controller must be good. */
    List<Variable> states();

    /** Set-points and parameters that the controller is given at run time. In the array x they follow the states. */
    default List<Variable> inputs() {
        return List.of();
    }

    /** The controls, each with its bounds. */
    List<Variable> controls();

    /** Fills {@code rate} with ẋ. */
    void dynamics(double[] x, double[] u, double[] rate);

    /** The running cost. */
    double cost(double[] x, double[] u);

    /** The discount rate ρ, which may be 0. */
    default double discount() {
        return 0;
    }
}
