/** Builds a new network for a problem: what is known of the value beforehand, and the features that the blocks see. */
@NullMarked
package pilambda.internal.prior;

import org.jspecify.annotations.NullMarked;
