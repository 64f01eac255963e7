/** Works out all that can be known about a problem before training, and holds the result. */
@NullMarked
package pilambda.internal.analysis;

import org.jspecify.annotations.NullMarked;
