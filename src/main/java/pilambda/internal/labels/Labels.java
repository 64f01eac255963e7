package pilambda.internal.labels;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The labels from some trajectories.
 *
 * @param ends for each start, where its trajectory was after the stretch that was labelled; empty if it had settled or failed by then
 * @param failed the number of trajectories that ran away, left the problem's domain, or missed a target that they had to reach
 */
public record Labels(List<Label> all, double[][] ends, int failed) {
    public int count() {
        return all.size();
    }

    public double[] point(int k) {
        return all.get(k).point();
    }

    public double[] gradient(int k) {
        return all.get(k).gradient();
    }

    public double value(int k) {
        return all.get(k).value();
    }

    /** These labels, followed by some others. */
    public Labels with(List<Label> others) {
        return new Labels(Stream.concat(all.stream(), others.stream()).toList(), ends, failed);
    }

    /** The labels of several trajectories together. */
    public static Labels joined(List<Labels> each) {
        return new Labels(
                each.stream().flatMap(labels -> labels.all().stream()).toList(),
                each.stream().flatMap(labels -> Arrays.stream(labels.ends())).toArray(double[][]::new),
                each.stream().mapToInt(Labels::failed).sum());
    }
}
