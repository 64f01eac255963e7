/** Integrates backward along trajectories for the value and its gradient, which the network is fitted to. */
@NullMarked
package pilambda.internal.labels;

import org.jspecify.annotations.NullMarked;
