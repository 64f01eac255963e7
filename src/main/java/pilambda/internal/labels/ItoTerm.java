package pilambda.internal.labels;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.ValueFunction;

/**
 * Itô's term ½ tr(σσᵀ∇²Φ̂) and its derivatives, by central differences of λ̂ along probes v = σξ. No Hessian is formed. With
 * many noises a single ξ of random signs gives an unbiased estimate (Hutchinson's). It serves one thread at a time.
 */
public final class ItoTerm {
    /**
     * With up to this many noises, each gets a probe of its own, and the whole trace is computed. A probe costs two
     * gradients of the network, so with more noises a single random probe is used.
     */
    private static final int EXACT = 3;

    /**
     * A difference is taken between the points x ± √(SHARE·T)·v, where T is the
     * {@link pilambda.internal.analysis.TimeScales#time time scale}. That is how far the noise moves the state in the
     * time SHARE·T: a small distance, yet well above the rounding of float32.
     */
    private static final double SHARE = 1e-4;

    /**
     * What one probe v finds.
     *
     * @param white the vector ξ, with one component for each noise
     * @param term ½ vᵀ∇²Φ̂ v
     * @param bend ∇²Φ̂ v
     * @param slope the gradient of the term, with v held fixed
     */
    record Probe(double[] white, double term, double[] bend, double[] slope) {}

    private final ValueFunction.Evaluator evaluator;
    private final Program.Caller shock;
    private final int noises;
    private final double step;

    public ItoTerm(Policy policy) {
        evaluator = policy.value().evaluator();
        shock = policy.loop().shock().caller();
        noises = policy.problem().noise().size();
        step = Math.sqrt(SHARE * policy.analysed().times().time());
    }

    /**
     * Whether the term is estimated from a random probe. If it is, the labels have a variance that remains however good
     * the fit is.
     */
    public static boolean isSampled(Problem problem) {
        return problem.noise().size() > EXACT;
    }

    /** The term itself, which takes two gradients for each noise. */
    public double exact(double[] point, Snapshot seen) {
        return sum(columns(point, seen));
    }

    /** The probes of an unbiased estimate. */
    List<Probe> probes(double[] point, Snapshot seen, SplittableRandom random) {
        return noises <= EXACT
                ? columns(point, seen)
                : List.of(probe(point, seen, Vectors.of(noises, j -> random.nextBoolean() ? 1 : -1)));
    }

    static double sum(List<Probe> probes) {
        return probes.stream().mapToDouble(Probe::term).sum();
    }

    private List<Probe> columns(double[] point, Snapshot seen) {
        return IntStream.range(0, noises)
                .mapToObj(j -> probe(point, seen, Vectors.moved(new double[noises], j, 1)))
                .toList();
    }

    private Probe probe(double[] point, Snapshot seen, double[] white) {
        int size = point.length;
        double[] v = shock.call(point, seen.control(), white)[0];
        double[][] sides = {Vectors.of(size, i -> point[i] + step * v[i]), Vectors.of(size, i -> point[i] - step * v[i])
        };
        double[][] gradients = new double[2][size];
        evaluator.evaluate(2, sides, new double[2], gradients);
        double[] bend = Vectors.of(size, i -> (gradients[0][i] - gradients[1][i]) / (2 * step));
        return new Probe(
                white,
                Vectors.dot(v, bend) / 2,
                bend,
                Vectors.of(
                        size, i -> (gradients[0][i] + gradients[1][i] - 2 * seen.gradient()[i]) / (2 * step * step)));
    }
}
