/**
 * Turns files of formats 1 to 4 into format 5.
 *
 * <p>Those files hold weights, but not the features, the prior, the minimiser or the safety filter that the weights were trained
 * with. This package is a frozen copy of the code that built them, under its names of the time. Any change to what it computes would alter controllers that
 * users have saved, so do not tidy it or share its code. Only {@link pilambda.internal.legacy.Upgrade} is public.
 */
@NullMarked
package pilambda.internal.legacy;

import org.jspecify.annotations.NullMarked;
