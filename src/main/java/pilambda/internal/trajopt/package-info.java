/**
 * Optimal trajectories from single starts. Begin with {@link pilambda.internal.trajopt.TrajectoryOptimiser}. The package also has a quick test
 * of whether a start can keep the constraints.
 */
@NullMarked
package pilambda.internal.trajopt;

import org.jspecify.annotations.NullMarked;
