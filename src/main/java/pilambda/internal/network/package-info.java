/** Value networks as DJL blocks on the PyTorch engine: the device, their parameters, and their derivatives by autograd. */
@NullMarked
package pilambda.internal.network;

import org.jspecify.annotations.NullMarked;
