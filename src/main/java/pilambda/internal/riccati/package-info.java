/** Linear-quadratic approximations and their Riccati solutions, at a steady state or along a horizon. */
@NullMarked
package pilambda.internal.riccati;

import org.jspecify.annotations.NullMarked;
