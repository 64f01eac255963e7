/** Reading what users write: text in any encoding, YAML and JSON trees that keep their place, and tables. */
@NullMarked
package pilambda.internal.input;

import org.jspecify.annotations.NullMarked;
