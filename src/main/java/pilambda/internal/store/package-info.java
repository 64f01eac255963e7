/** Writes and reads JSON files safely: atomic writes, checksums, locks, and graphs as numbers. */
@NullMarked
package pilambda.internal.store;

import org.jspecify.annotations.NullMarked;
