/** A training run from end to end: its directory, time limit, checkpoints, verdict and report. */
@NullMarked
package pilambda.internal.run;

import org.jspecify.annotations.NullMarked;
