/** Sweeps: the same problem under varied settings and seeds, on this machine or a cluster. */
@NullMarked
package pilambda.internal.compare;

import org.jspecify.annotations.NullMarked;
