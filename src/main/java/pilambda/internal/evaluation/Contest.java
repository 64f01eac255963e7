package pilambda.internal.evaluation;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.rollout.Outcome;

/** Two laws' outcomes from the same starts. The rival has none if it does not exist. */
public record Contest(List<Outcome> own, List<Outcome> rival) {
    /** A lost start counts as this multiple of a typical cost, so that saving one in ten is worth doubling the cost. */
    private static final double LOSS = 10;

    /** A low cost does not count if it comes of breaking a constraint. */
    private static boolean isForfeit(Outcome outcome) {
        return outcome.isLost() || !outcome.keepsConstraints();
    }

    private IntStream common() {
        return IntStream.range(0, own.size())
                .filter(k -> !own.get(k).isLost()
                        && (rival.isEmpty() || !rival.get(k).isLost()));
    }

    /** The mean absolute cost of our own finished starts, or 0 if there are none. */
    public double magnitude() {
        return Vectors.positiveOr(
                Vectors.mean(
                        own.stream().mapToDouble(one -> Math.abs(one.cost())).toArray()),
                0);
    }

    /** By how much our own mean cost exceeds the rival's. It is infinite if more starts are lost, and negative for a win. */
    public double excess() {
        if (rival.isEmpty()) {
            return Double.NEGATIVE_INFINITY;
        }
        double saved = Outcome.share(rival, Contest::isForfeit) - Outcome.share(own, Contest::isForfeit);
        // A law that breaks a constraint is not usable at all, so one that keeps them and loses no more starts wins at
        // any cost.
        boolean unsafe = !own.stream().allMatch(Outcome::keepsConstraints)
                && rival.stream().allMatch(Outcome::keepsConstraints)
                && saved <= 0;
        if (saved < 0 || unsafe) {
            return Double.POSITIVE_INFINITY;
        }
        int[] fair = common().filter(
                        k -> own.get(k).keepsConstraints() && rival.get(k).keepsConstraints())
                .toArray();
        ToDoubleFunction<List<Outcome>> mean = outcomes -> Arrays.stream(fair)
                .mapToDouble(k -> outcomes.get(k).cost())
                .average()
                .orElse(Double.NaN);
        double dearer = mean.applyAsDouble(own) - mean.applyAsDouble(rival);
        if (Double.isNaN(dearer)) {
            return saved > 0 ? Double.NEGATIVE_INFINITY : 0;
        }
        return dearer - LOSS * saved * magnitude();
    }
}
