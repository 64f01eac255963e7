/**
 * Optimal trajectories from single starts. Begin with {@link pilambda.internal.trajopt.TrajectoryOptimiser}. The package also has the
 * quick searches near a controller's own trajectory, which estimate its gap and test whether a start can keep the constraints.
 */
@NullMarked
package pilambda.internal.trajopt;

import org.jspecify.annotations.NullMarked;
