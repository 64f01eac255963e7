/** Turns any DJL block into an expression graph, by running it on arrays that record what is done to them. */
@NullMarked
package pilambda.internal.tracing;

import org.jspecify.annotations.NullMarked;
