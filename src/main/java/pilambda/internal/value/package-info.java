/** Value functions in plain Java: what is known beforehand, the features, and the network between them. */
@NullMarked
package pilambda.internal.value;

import org.jspecify.annotations.NullMarked;
