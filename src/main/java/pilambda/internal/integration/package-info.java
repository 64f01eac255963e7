/** Follows a closed loop forward in time, with or without noise. */
@NullMarked
package pilambda.internal.integration;

import org.jspecify.annotations.NullMarked;
