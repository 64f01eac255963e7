/** The whole feedback law as C, ONNX and TorchScript. Each renders the same graph. */
@NullMarked
package pilambda.internal.export;

import org.jspecify.annotations.NullMarked;
