/** Policy iteration: the loop, the schedules of its work, its starts and its safeguard. */
@NullMarked
package pilambda.internal.training;

import org.jspecify.annotations.NullMarked;
