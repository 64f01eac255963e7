/** Runs a policy from many starts, for its trajectories, its labels or its costs. */
@NullMarked
package pilambda.internal.rollout;

import org.jspecify.annotations.NullMarked;
