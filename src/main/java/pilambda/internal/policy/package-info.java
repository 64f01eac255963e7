/** A control law in closed loop with a plant, evaluated at single points. */
@NullMarked
package pilambda.internal.policy;

import org.jspecify.annotations.NullMarked;
