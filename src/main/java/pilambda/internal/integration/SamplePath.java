package pilambda.internal.integration;

import java.util.List;
import pilambda.internal.policy.Snapshot;

/**
 * One draw of the closed loop under noise.
 *
 * @param nodes the details of each node of the trajectory, which the backward pass needs. The list is empty unless the
 *     span is of kind {@code RESIDUAL}.
 * @param precise false if some noise had to be left out, to stay where the formulas are defined
 */
public record SamplePath(Trajectory trajectory, List<Node> nodes, boolean precise) {
    /** A point, and the policy there. */
    public record Stage(double[] point, Snapshot seen) {}

    /**
     * A place on the path, with the step that led there.
     *
     * @param trial the step's Euler stage
     * @param increment the step's ΔW
     */
    public record Node(Stage here, Stage trial, double length, double[] increment) {}
}
