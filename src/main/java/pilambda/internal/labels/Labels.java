package pilambda.internal.labels;

import java.util.List;
import java.util.stream.Stream;

/**
 * The labels from some trajectories.
 *
 * @param failed the number of trajectories that ran away, left the problem's domain, or missed a target that they had to reach
 */
public record Labels(List<Label> all, int failed) {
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
        return new Labels(Stream.concat(all.stream(), others.stream()).toList(), failed);
    }

    /** The labels of several trajectories together. */
    public static Labels joined(List<Labels> each) {
        return new Labels(
                each.stream().flatMap(labels -> labels.all().stream()).toList(),
                each.stream().mapToInt(Labels::failed).sum());
    }
}
