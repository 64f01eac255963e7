/** The control that minimises the Hamiltonian within the bounds and the constraints, as a graph. */
@NullMarked
package pilambda.internal.law;

import org.jspecify.annotations.NullMarked;
