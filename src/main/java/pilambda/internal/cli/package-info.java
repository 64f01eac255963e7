/** The commands. Each parses, calls and prints: results to standard output, and all else to standard error. */
@NullMarked
package pilambda.internal.cli;

import org.jspecify.annotations.NullMarked;
