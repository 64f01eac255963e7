/** The supported API: {@link pilambda.Controller} runs a trained model, and {@link pilambda.Training} makes one. Nothing under {@code pilambda.internal} is part of it. */
@NullMarked
package pilambda;

import org.jspecify.annotations.NullMarked;
