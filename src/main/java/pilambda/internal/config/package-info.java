/** The files that users write: problems, settings and sweeps. */
@NullMarked
package pilambda.internal.config;

import org.jspecify.annotations.NullMarked;
