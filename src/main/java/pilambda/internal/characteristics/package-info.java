/** Integrating closed-loop trajectories in threads, and labelling points along them. */
@NullMarked
package pilambda.internal.characteristics;

import org.jspecify.annotations.NullMarked;
