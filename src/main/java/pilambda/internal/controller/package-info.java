/** Value functions and feedback laws in plain Java, and the one description of each built-in architecture. */
@NullMarked
package pilambda.internal.controller;

import org.jspecify.annotations.NullMarked;
