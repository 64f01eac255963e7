package pilambda.internal.export;

import java.util.Locale;
import java.util.Set;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;

/** The names that a C export cannot have, because C's own library has taken them. */
final class CNames {
    /** The headers of ISO C. With {@code -I} for the export's folder, {@code #include <math.h>} would find an export called math. */
    private static final Set<String> STANDARD_HEADERS = Set.of(
            ("assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdatomic "
                            + "stdbit stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype")
                    .split(" "));

    /** The headers that the standard ones of C and C++ include in their turn, in glibc, newlib and libstdc++. */
    private static final Set<String> NESTED_HEADERS =
            Set.of("alloca endian features libintl newlib pthread sched semaphore strings syscall syslimits unistd"
                    .split(" "));

    /** {@code <signal.h>} makes {@code si_value} a macro, so no function can have that name. */
    private static final String SIGNAL_PREFIX = "si";

    private CNames() {}

    /** Headers are compared without regard to case, as macOS and Windows compare the names of files. */
    static void check(String name) {
        String header = name.toLowerCase(Locale.ROOT);
        if (STANDARD_HEADERS.contains(header) || NESTED_HEADERS.contains(header)) {
            throw taken(name, name + ".h would hide the C library's <" + header + ".h>");
        }
        if (name.equals(SIGNAL_PREFIX)) {
            throw taken(name, "the C library's <signal.h> has taken " + name + "_value");
        }
    }

    private static InputException taken(String name, String cause) {
        return new InputException(
                "--name " + Words.quote(name), cause + "; choose another name, such as " + name + "_law");
    }
}
