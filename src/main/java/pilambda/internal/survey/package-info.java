/** What is quickly measured from the formulas: typical sizes, the form of the Hamiltonian, and the admissible states. */
@NullMarked
package pilambda.internal.survey;

import org.jspecify.annotations.NullMarked;
