package pilambda.internal.labels;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.integration.PathStepper;
import pilambda.internal.integration.SamplePath;
import pilambda.internal.integration.SamplePaths;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.integration.Violation;
import pilambda.internal.integration.Violations;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;

/** Follows a policy under noise from many starts in parallel, and labels the points of each sample path. */
public record PathLabels(SamplePaths paths) {
    /**
     * A quick estimate of the cost from one start.
     *
     * @param cost NaN if the path failed
     */
    public record Estimate(double cost, Trajectory.End end, Violation violation) {}

    private record Labelled(PathAdjoint.Result result, Trajectory.End reason, Violation violation) {}

    /** Each start's value label. */
    public List<Estimate> estimate(double[][] starts, Span span) {
        Violations violations = new Violations(paths.policy());
        List<Labelled> all = paths.each(starts.length, () -> {
            PathStepper stepper = new PathStepper(paths.policy(), span, SamplePaths.ROUGH);
            PathAdjoint adjoint = new PathAdjoint(paths.policy(), stepper);
            return k -> {
                long seed = paths.seed(starts[k], k);
                SamplePath path = stepper.draw(starts[k], seed);
                Trajectory.End reason = path.trajectory().end();
                PathAdjoint.Result result = reason == Trajectory.End.FAILED
                        ? new PathAdjoint.Result(List.of(), List.of(), Double.NaN)
                        : adjoint.value(path, seed);
                return new Labelled(result, reason, violations.atNodes(path.trajectory()));
            };
        });
        double tail = residualTail(all);
        return all.stream()
                .map(one -> new Estimate(
                        withTail(one, tail)
                                .mapToDouble(Label::value)
                                .findFirst()
                                .orElse(Double.NaN),
                        one.reason(),
                        one.violation()))
                .toList();
    }

    /** The labels of each start. */
    public List<Labels> label(double[][] starts, Labelling how) {
        Problem problem = paths.policy().problem();
        List<Labelled> all = paths.each(starts.length, () -> {
            PathStepper stepper = new PathStepper(paths.policy(), how.span(), SamplePaths.ROUGH);
            PathAdjoint adjoint = new PathAdjoint(paths.policy(), stepper);
            return k -> {
                long seed = paths.seed(starts[k], k);
                SamplePath path = stepper.draw(starts[k], seed);
                Trajectory trajectory = path.trajectory();
                how.trim(problem, trajectory);
                return new Labelled(
                        adjoint.label(path, seed, how.nodes(trajectory), how), trajectory.end(), Violation.NONE);
            };
        });
        double tail = residualTail(all);
        return all.stream()
                .map(one -> new Labels(
                        withTail(one, tail)
                                .filter(label -> how.keeps(problem, label))
                                .toList(),
                        one.reason() == Trajectory.End.FAILED ? 1 : 0))
                .toList();
    }

    /**
     * The discounted integral of the HJB residual beyond the place where a path is cut off. Under a small discount, that is most of the
     * value's error. The residual's long-run mean is much the same from any start, so all paths share one estimate of it.
     */
    private double residualTail(List<Labelled> all) {
        return Vectors.median(
                        all.stream().mapToDouble(one -> one.result().lasting()).toArray())
                / paths.policy().problem().discount();
    }

    private static Stream<Label> withTail(Labelled path, double tail) {
        List<Label> labels = path.result().labels();
        return !Double.isFinite(tail)
                ? labels.stream()
                : IntStream.range(0, labels.size())
                        .mapToObj(k -> labels.get(k)
                                .withValue(labels.get(k).value()
                                        + tail * path.result().remaining().get(k)));
    }
}
