/** One expression graph for formulas, frozen networks and control laws: parse, differentiate, schedule and compile. */
@NullMarked
package pilambda.internal.formula;

import org.jspecify.annotations.NullMarked;
