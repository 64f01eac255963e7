/** Expression graphs as TorchScript source, and the archive that holds it. Training and the export share both. */
@NullMarked
package pilambda.internal.torchscript;

import org.jspecify.annotations.NullMarked;
