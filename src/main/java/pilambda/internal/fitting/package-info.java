/** The regression of a network on labels, on DJL's training types. */
@NullMarked
package pilambda.internal.fitting;

import org.jspecify.annotations.NullMarked;
