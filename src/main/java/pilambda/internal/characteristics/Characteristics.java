package pilambda.internal.characteristics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Follows a policy from many starts in parallel, and labels the points on the way. */
public record Characteristics(Policy policy, Workers workers) {
    /**
     * A thread takes new working memory after this many batches. A garbage collection packs all threads' buffers side by
     * side, where they share cache lines.
     */
    private static final int RENEWAL = 4;

    /** A trajectory that breaks a constraint by this share of its scale gives no labels: their size would swamp the others. */
    private static final double HOPELESS = 0.25;

    /** Gives what {@code summary} makes of each start's trajectory, so that long ones need not be kept. */
    public <T> List<T> follow(double[][] starts, Span span, Function<Trajectory, T> summary) {
        if (policy.isNoisy()) {
            return new SamplePaths(policy, workers)
                    .follow(
                            starts,
                            span,
                            span.kind() == Span.Kind.RESIDUAL ? SamplePaths.ROUGH : SamplePaths.FINE,
                            path -> summary.apply(path.trajectory()));
        }
        return inBatches(
                starts,
                (integrator, batch) ->
                        integrator.follow(batch, span).stream().map(summary).toList());
    }

    public Labels label(double[][] starts, Labelling how) {
        if (policy.isNoisy()) {
            return new SamplePaths(policy, workers).label(starts, how);
        }
        Violations violations = new Violations(policy);
        List<Labels> each = inBatches(starts, (integrator, batch) -> label(integrator, batch, how, violations));
        return new Labels(
                each.stream().flatMap(labels -> labels.rows().stream()).toList(),
                each.stream().map(labels -> labels.ends()[0]).toArray(double[][]::new),
                each.stream().mapToInt(Labels::failed).sum());
    }

    private List<Labels> label(BatchIntegrator integrator, double[][] starts, Labelling how, Violations violations) {
        List<Trajectory> trajectories = integrator.follow(starts, how.span());
        List<CostateStepper> steppers = new ArrayList<>();
        for (int k = 0; k < starts.length; k++) {
            how.trim(policy.problem(), trajectories.get(k));
            double phase = new SplittableRandom(Arrays.hashCode(starts[k])).nextDouble();
            steppers.add(new CostateStepper(
                    policy.plant(),
                    trajectories.get(k),
                    how.times(policy.plant(), trajectories.get(k), phase),
                    integrator.lastCorrections(trajectories.get(k)),
                    how.span().accuracy().tolerance()));
        }
        integrator.label(steppers, how.rule(), how.damping(), how.penalty());
        Consumer<List<double[]>> scaling = how.scaled() ? integrator.scaling()::apply : rows -> {};
        return IntStream.range(0, starts.length)
                .mapToObj(k -> {
                    Trajectory trajectory = trajectories.get(k);
                    boolean failed = trajectory.end() == Trajectory.End.FAILED;

                    boolean hopeless = violations.along(trajectory).breach() > HOPELESS;
                    List<double[]> rows = steppers.get(k).rows().stream()
                            .filter(row -> !hopeless && how.keeps(policy.problem(), row))
                            .toList();
                    scaling.accept(rows);
                    return new Labels(
                            rows,
                            new double[][] {how.end(trajectory, starts[k].length)},
                            failed || steppers.get(k).hasFailed() ? 1 : 0);
                })
                .toList();
    }

    private <T> List<T> inBatches(double[][] starts, BiFunction<BatchIntegrator, double[][], List<T>> work) {
        int size = policy.value().batchSize();
        int pieces = (starts.length + size - 1) / size;
        List<List<T>> results = new ArrayList<>(Collections.nCopies(pieces, List.of()));
        workers.forEach(pieces, () -> new IntConsumer() {
            private BatchIntegrator integrator = new BatchIntegrator(policy, workers);
            private int done;

            @Override
            public void accept(int piece) {
                if (++done % RENEWAL == 0) {
                    integrator = new BatchIntegrator(policy, workers);
                }
                int end = Math.min(starts.length, (piece + 1) * size);
                results.set(piece, work.apply(integrator, Arrays.copyOfRange(starts, piece * size, end)));
            }
        });
        return results.stream().flatMap(List::stream).toList();
    }
}
