/** Value networks as DJL blocks on the PyTorch engine, and their derivatives by autograd. */
@NullMarked
package pilambda.internal.network;

import org.jspecify.annotations.NullMarked;
