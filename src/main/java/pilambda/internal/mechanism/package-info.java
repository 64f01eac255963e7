/** The parts of training that can be switched off one by one, to measure what each gains. */
@NullMarked
package pilambda.internal.mechanism;

import org.jspecify.annotations.NullMarked;
