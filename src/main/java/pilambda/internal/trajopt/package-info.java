/** Searches over open-loop controls, for a cheaper trajectory or for one that keeps the constraints. */
@NullMarked
package pilambda.internal.trajopt;

import org.jspecify.annotations.NullMarked;
