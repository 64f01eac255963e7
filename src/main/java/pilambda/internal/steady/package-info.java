/** Where the optimal closed loop comes to rest: at a point, at one that moves with the inputs, or on a whole set. */
@NullMarked
package pilambda.internal.steady;

import org.jspecify.annotations.NullMarked;
