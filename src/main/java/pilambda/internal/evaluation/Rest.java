package pilambda.internal.evaluation;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Goal;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.rollout.Outcome;

/**
 * Where a loop comes to rest. On a plant that differs from the model that need not be the goal, and so tells an offset from instability.
 *
 * @param share of the starts from which it comes to rest
 * @param offsets each state's largest distance from the goal at rest. It is empty if no start rests, or there are several goals.
 */
record Rest(double share, double[] offsets) {
    static Rest of(List<Outcome> outcomes, AnalysedProblem analysed, Goal goal) {
        List<double[]> places = outcomes.stream()
                .map(one -> one.diagnostics().rest())
                .filter(Objects::nonNull)
                .toList();
        List<Axis> states = analysed.problem().states();
        int count = places.isEmpty() || analysed.equilibria().size() > 1 ? 0 : states.size();
        return new Rest(
                (double) places.size() / outcomes.size(),
                Vectors.of(
                        count,
                        i -> places.stream()
                                .mapToDouble(
                                        place -> Math.abs(states.get(i).difference(place[i], goal.state(place)[i])))
                                .max()
                                .orElseThrow()));
    }

    /** Such as "x 0.15, v 0". */
    String describeOffsets(List<Axis> states) {
        return Words.shortList(IntStream.range(0, offsets.length)
                .mapToObj(i -> states.get(i).name() + " " + Words.number(offsets[i], 2))
                .toList());
    }
}
