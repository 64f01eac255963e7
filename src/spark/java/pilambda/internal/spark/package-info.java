/** Sweeps on Apache Spark. Compiled only with the {@code spark} profile. */
@NullMarked
package pilambda.internal.spark;

import org.jspecify.annotations.NullMarked;
