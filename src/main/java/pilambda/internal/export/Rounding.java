package pilambda.internal.export;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.formula.Program;
import pilambda.internal.formula.SinglePrecision;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/** Measures what float32 does to a law, on typical states. */
final class Rounding {
    private static final int SAMPLES = 100;

    /** A law that switches is wholly wrong at the few samples beside the switch, in any precision. So the worst few are left out. */
    private static final double MOST = 0.95;

    /** An error matters from this share of a control's size, or of the value's. That is about the error of a good fit. */
    private static final double NOTABLE = 1e-3;

    /** A variable whose centre is this many half-ranges from 0 has lost two of float32's seven digits. */
    private static final double FAR = 100;

    private Rounding() {}

    static Optional<String> warning(Law law) {
        Problem problem = law.problem();
        Program.Caller exact = new Program(List.of(problem.point()), List.of(law.value(), law.control())).caller();
        SinglePrecision single = new SinglePrecision(law.schedule(law.value(), law.control()));
        double[][] points = law.model().analysed().sampler().points(SAMPLES, Seeds.EVALUATION);
        List<double[][]> wanted = Arrays.stream(points).map(exact::call).toList();
        List<double[][]> found = Arrays.stream(points).map(single::call).toList();
        double[] sizes = law.model().analysed().units().control();
        double valueSize = Vectors.positiveOr(Vectors.mean(Vectors.of(SAMPLES, k -> Math.abs(wanted.get(k)[0][0]))), 1);
        double control = most(k -> IntStream.range(0, sizes.length)
                .mapToDouble(j -> miss(found.get(k)[1][j], wanted.get(k)[1][j]) / sizes[j])
                .max()
                .orElseThrow());
        double value = most(k -> miss(found.get(k)[0][0], wanted.get(k)[0][0]) / valueSize);
        return Math.max(control, value) < NOTABLE
                ? Optional.empty()
                : Optional.of("in float32, one typical state in twenty gets a control that is off by "
                        + Words.percent(control) + " of its size, or a value by " + Words.percent(value) + "; "
                        + advice(problem));
    }

    /** A result that overflows only in float32 is as wrong as can be said. */
    private static double miss(double found, double wanted) {
        return !Double.isFinite(wanted) ? 0 : Double.isFinite(found) ? Math.abs(found - wanted) : Float.MAX_VALUE;
    }

    private static double most(IntToDoubleFunction error) {
        return Math.min(1, Vectors.quantile(Vectors.of(SAMPLES, error), MOST));
    }

    private static String advice(Problem problem) {
        List<String> far = problem.layout().variables().stream()
                .filter(axis -> Math.abs(axis.middle()) > FAR * axis.half())
                .map(axis -> Words.quote(axis.name()))
                .toList();
        return (far.isEmpty() ? "" : "measure " + Words.shortList(far) + " from the middle of its range, or ")
                + "use C without --float, or an FMU";
    }
}
