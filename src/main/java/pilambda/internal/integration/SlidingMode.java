package pilambda.internal.integration;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.riccati.Riccati;
import pilambda.internal.value.ValueFunction;

/**
 * Follows a switching law along the surfaces on which it would chatter, as Filippov (1988) defines the solution. It is
 * the limit of a digital controller that samples ever faster, so nothing is smoothed.
 *
 * <p>A control that jumps between a and b does so where s = H(b) − H(a) is 0. If both sides lead toward that surface, the
 * motion is the mix of the two that stays on it. The error control finds the surface, since only a tiny step can hold a
 * jump. The mode ends when one side alone no longer leads back.
 */
final class SlidingMode {
    /**
     * A control has jumped if it changes by more than this share of its typical size between two evaluations of the
     * law.
     */
    private static final double JUMP = 1e-3;

    /**
     * The safety filter has acted if it moves a control by more than this share of its typical size. Less than that is
     * rounding.
     */
    private static final double ROUNDING = 1e-9;

    /**
     * Numerical error moves the state off the surface s = 0. So the mix is chosen to give ṡ = −RETURN·s/T instead of ṡ
     * = 0, where T is the {@link pilambda.internal.analysis.TimeScales#time time scale}. That leads the state back
     * without making the equations stiff.
     */
    private static final double RETURN = 1;

    /**
     * A control that chatters between the values a and b. Its share is the fraction of the time that it spends at b.
     */
    private static final class Switch {
        private final int control;
        private final double a;
        private final double b;
        private double share = Double.NaN;

        Switch(int control, double a, double b) {
            this.control = control;
            this.a = a;
            this.b = b;
        }
    }

    private final AnalysedProblem analysed;
    private final ValueFunction.Evaluator evaluator;
    private final Program.Caller open;
    private final Program.Caller guard;
    private final List<Switch> sliding = new ArrayList<>();
    private final Map<Integer, Switch> jumped = new TreeMap<>();
    private double[] latest = {};
    private double[] accepted = {};

    SlidingMode(Policy policy, ValueFunction.Evaluator evaluator) {
        analysed = policy.analysed();
        this.evaluator = evaluator;
        open = policy.loop().open().caller();
        guard = policy.loop().guard().caller();
    }

    /**
     * Called at each evaluation of the law. It records any control that has jumped since the last evaluation. While the
     * state slides, it also overwrites the flow and the running cost with those of Filippov's mix.
     */
    void adjust(double[] point, double[] costate, double[] control, double[] flow, double[] cost) {
        for (int j = 0; j < latest.length; j++) {
            if (analysed.structure().flat()[j]
                    && Math.abs(control[j] - latest[j])
                            > JUMP * analysed.units().control()[j]) {
                jumped.put(j, new Switch(j, latest[j], control[j]));
            }
        }
        latest = control.clone();
        if (!sliding.isEmpty()) {
            mix(point, costate, flow, cost);
        }
    }

    private void mix(double[] point, double[] costate, double[] flow, double[] cost) {
        int count = sliding.size();
        int size = costate.length;
        double[] control = latest.clone();
        sliding.forEach(one -> control[one.control] = one.a);
        double[][] base = open.call(point, costate, control);
        List<double[][]> changes = sliding.stream()
                .map(one ->
                        difference(open.call(point, costate, Vectors.moved(control, one.control, one.b - one.a)), base))
                .toList();
        double[][] normals = new double[count][size];
        evaluator.curvature(
                count,
                Collections.nCopies(count, point).toArray(double[][]::new),
                changes.stream().map(change -> change[2]).toArray(double[][]::new),
                normals);
        SimpleMatrix response = new SimpleMatrix(count, count);
        double[] wanted = new double[count];
        for (int k = 0; k < count; k++) {
            double[][] change = changes.get(k);
            double[] bend = normals[k];
            double[] normal = Vectors.of(size, i -> bend[i] + change[4][i]);
            response.setRow(k, 0, Vectors.of(count, other -> Vectors.dot(normal, changes.get(other)[0])));
            wanted[k] = -RETURN / analysed.times().time() * change[3][0] - Vectors.dot(normal, base[0]);
        }
        double[] shares = shares(response, wanted);
        System.arraycopy(base[0], 0, flow, 0, size);
        cost[0] = base[1][0];
        for (int k = 0; k < count; k++) {
            sliding.get(k).share = shares[k];
            double share = Double.isNaN(shares[k])
                    ? (latest[sliding.get(k).control] == sliding.get(k).a ? 0 : 1)
                    : Math.max(0, Math.min(1, shares[k]));
            for (int i = 0; i < size; i++) {
                flow[i] += share * changes.get(k)[0][i];
            }
            cost[0] += share * changes.get(k)[1][0];
            control[sliding.get(k).control] += share * (sliding.get(k).b - sliding.get(k).a);
        }
        keepConstraints(point, costate, control, flow, cost);
    }

    /**
     * Ends the sliding if the mixed control would break a constraint's barrier. The values a and b were allowed where
     * the sliding began, but need not stay so. The flow and the cost then become those of the filtered control.
     */
    private void keepConstraints(double[] point, double[] costate, double[] mixed, double[] flow, double[] cost) {
        double[] allowed = guard.call(point, mixed)[0];
        if (IntStream.range(0, mixed.length)
                .anyMatch(j -> Math.abs(allowed[j] - mixed[j])
                        > ROUNDING * analysed.units().control()[j])) {
            double[][] held = open.call(point, costate, allowed);
            System.arraycopy(held[0], 0, flow, 0, held[0].length);
            cost[0] = held[1][0];
            sliding.forEach(one -> one.share = Double.NaN);
        }
    }

    private static double[][] difference(double[][] to, double[][] from) {
        return IntStream.range(0, to.length)
                .mapToObj(k -> Vectors.of(to[k].length, i -> to[k][i] - from[k][i]))
                .toArray(double[][]::new);
    }

    /**
     * Solves response·shares = wanted, for the shares of time that give each switching function s its wanted rate. They
     * are NaN unless the surfaces attract the state, which is taken to be so if the symmetric part of the matrix is
     * positive definite.
     */
    private static double[] shares(SimpleMatrix response, double[] wanted) {
        DMatrixRMaj shares = new DMatrixRMaj(wanted.length, 1);
        if (!Riccati.isPositiveDefinite(response.plus(response.transpose()))
                || !CommonOps_DDRM.solve(response.getDDRM(), new DMatrixRMaj(wanted), shares)) {
            shares.fill(Double.NaN);
        }
        return shares.getData();
    }

    /**
     * Called after each accepted step. It stops sliding on a surface whose share has left (0, 1), or else starts
     * sliding for each control that jumped during the step. Returns whether it did either, since that changes the
     * differential equation.
     */
    boolean changes() {
        accepted = latest;
        for (int k = sliding.size() - 1; k >= 0; k--) {
            if (!(sliding.get(k).share > 0 && sliding.get(k).share < 1)) {
                jumped.remove(sliding.remove(k).control);
                return true;
            }
        }
        sliding.forEach(one -> jumped.remove(one.control));
        boolean entered = sliding.addAll(jumped.values());
        jumped.clear();
        return entered;
    }

    /** Forgets the jumps in a step that was rejected. */
    void forget() {
        jumped.clear();
        latest = accepted;
    }
}
