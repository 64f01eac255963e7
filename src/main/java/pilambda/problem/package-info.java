/** Control problems written in Java. Part of the supported API. */
@NullMarked
package pilambda.problem;

import org.jspecify.annotations.NullMarked;
