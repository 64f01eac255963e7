/** A control problem, the minimiser of its Hamiltonian, its steady states and their Riccati solutions. */
@NullMarked
package pilambda.internal.problem;

import org.jspecify.annotations.NullMarked;
