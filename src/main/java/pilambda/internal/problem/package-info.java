/** The definition of a control problem: its states, inputs, controls and formulas. */
@NullMarked
package pilambda.internal.problem;

import org.jspecify.annotations.NullMarked;
