/** Policy iteration: the loop, its starts and safeguard, the loss, and the optimisers. */
@NullMarked
package pilambda.internal.training;

import org.jspecify.annotations.NullMarked;
