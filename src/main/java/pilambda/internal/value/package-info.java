/** Value functions in plain Java: the stored form of a network, and its evaluation with derivatives. */
@NullMarked
package pilambda.internal.value;

import org.jspecify.annotations.NullMarked;
