/** Evidence about a controller: residual, closed-loop cost, stability, and distance from the optimum. */
@NullMarked
package pilambda.internal.evaluation;

import org.jspecify.annotations.NullMarked;
