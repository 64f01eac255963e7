/** The model directory: its versioned files, how they are written safely, and how they are read back. */
@NullMarked
package pilambda.internal.model;

import org.jspecify.annotations.NullMarked;
