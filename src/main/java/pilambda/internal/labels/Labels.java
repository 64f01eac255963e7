package pilambda.internal.labels;

import java.util.List;
import java.util.stream.Stream;

/**
 * The labels from some trajectories.
 *
 * @param ends for each start, where its trajectory was after the stretch that was labelled; empty if it had settled or failed by then
 * @param failed the number of trajectories that ran away or left the problem's domain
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
}
