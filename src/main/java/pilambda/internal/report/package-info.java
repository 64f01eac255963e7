/** Plots, and the self-contained HTML pages that hold them. */
@NullMarked
package pilambda.internal.report;

import org.jspecify.annotations.NullMarked;
