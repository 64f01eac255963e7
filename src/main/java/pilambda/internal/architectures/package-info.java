/** The built-in value networks. Each is a DJL block from (batch, features) to (batch, 1). */
@NullMarked
package pilambda.internal.architectures;

import org.jspecify.annotations.NullMarked;
