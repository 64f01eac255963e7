package pilambda.internal.export;

import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;

/** The names that a C export should not have, because C's own library has taken them. */
final class CNames {
    /** The export includes {@code <math.h>}, and in glibc and newlib that includes the others. */
    private static final Set<String> NEEDED_HEADERS = Set.of("math", "stddef", "features");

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

    /**
     * Refuses a name with which the export itself would not build, and warns of one that may trouble the program around it. For
     * the warning, headers are compared without regard to case, as macOS and Windows compare the names of files.
     */
    static void check(String name, Consumer<String> warn) {
        String header = name.toLowerCase(Locale.ROOT);
        String hides = name + ".h would hide the C library's <" + header + ".h>";
        String advice = "; choose another name, such as " + name + "_law";
        if (NEEDED_HEADERS.contains(name)) {
            throw new InputException("--name " + Words.quote(name), hides + advice);
        }
        if (STANDARD_HEADERS.contains(header) || NESTED_HEADERS.contains(header)) {
            warn.accept("in a folder that is given to -I, " + hides + advice);
        }
        if (name.equals(SIGNAL_PREFIX)) {
            warn.accept("the C library's <signal.h> has taken " + name + "_value" + advice);
        }
    }
}
