/** Numerical tools that know nothing of control: adaptive integration, splines and subspaces. */
@NullMarked
package pilambda.internal.numerics;

import org.jspecify.annotations.NullMarked;
