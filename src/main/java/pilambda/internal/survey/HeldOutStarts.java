package pilambda.internal.survey;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import pilambda.internal.problem.NamedStart;
import pilambda.internal.problem.Seeds;

/**
 * The starts that choose among fits, and those that the verdict is measured on. The two share none, and are the same for
 * every run on a problem, so that runs can be compared.
 */
public record HeldOutStarts(double[][] validation, double[][] verdict) {
    /**
     * Up to this many states, trajectories are cheap enough to take twice as many validation starts. That helps, since
     * rare bad starts decide between fits.
     */
    private static final int LOW_DIMENSION = 4;

    private static final int VALIDATION = 128;

    /** With 200 starts, a fault that affects 1% of all starts is seen with the probability 1 − 0.99²⁰⁰, or 87%. */
    private static final int VERDICT = 200;

    /** The problem's own start, if it has one, is the verdict's first. */
    public static HeldOutStarts of(Survey survey) {
        HeldOutStarts starts = drawn(survey);
        if (survey.problem().manoeuvre().hasStart()) {
            starts.verdict()[0] = NamedStart.usual(survey.problem());
        }
        return starts;
    }

    private static HeldOutStarts drawn(Survey survey) {
        StateSampler sampler = new StateSampler(survey);
        int count = survey.problem().dimension() <= LOW_DIMENSION ? 2 * VALIDATION : VALIDATION;
        if (survey.problem().starts().length == 0) {
            return new HeldOutStarts(sampler.starts(count, Seeds.VALIDATION), sampler.starts(VERDICT, Seeds.VERDICT));
        }
        // A short list cannot spare any rows, so fits are chosen on starts near them.
        SplittableRandom random = new SplittableRandom(Seeds.VALIDATION);
        List<DoubleBuffer> rest =
                new ArrayList<>(sampler.rows().stream().map(DoubleBuffer::wrap).toList());
        boolean plenty = rest.size() > 2 * count;
        double[][] validation = plenty
                ? sampler.starts(count, Seeds.VALIDATION)
                : Stream.generate(() -> sampler.nearStart(random)).limit(count).toArray(double[][]::new);
        List<DoubleBuffer> used =
                Arrays.stream(validation).map(DoubleBuffer::wrap).toList();
        if (plenty) {
            rest.removeAll(used);
        }
        Collections.shuffle(rest, new Random(Seeds.VERDICT));
        return new HeldOutStarts(
                validation,
                rest.stream().limit(VERDICT).map(DoubleBuffer::array).toArray(double[][]::new));
    }
}
