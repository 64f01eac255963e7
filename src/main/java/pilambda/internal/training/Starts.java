package pilambda.internal.training;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.controller.Frame;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * Chooses where an iteration's characteristics start. Adaptive sampling mixes three kinds: typical starts, those where
 * the HJB residual is large, and places that earlier trajectories reached, so that the network also knows where the
 * closed loop goes in the long run.
 */
record Starts(Job job, Workers workers) {
    private static final double CONTINUED = 0.3;
    private static final double FOCUSED = 0.3;
    private static final double RENEWED = 0.1;
    private static final int CANDIDATES = 4;

    double[][] draw(int count, int iteration, Policy policy, Frame frame, double[][] ends) {
        Settings.Sampling kind = job.settings().sampling();
        SplittableRandom random = job.random("starts", kind == Settings.Sampling.FIXED ? 0 : iteration);
        double[][] starts = Stream.generate(() -> fresh(random)).limit(count).toArray(double[][]::new);
        if (kind != Settings.Sampling.ADAPTIVE || iteration == 1) {
            return starts;
        }
        Problem problem = job.plant().problem();
        for (int k = 0; k < Math.min(ends.length, CONTINUED * count); k++) {
            if (ends[k].length > 0
                    && frame.extent(problem, ends[k]) < Effort.REACH * 0.75
                    && random.nextDouble() > RENEWED) {
                starts[k] = ends[k];
            }
        }
        int focused = (int) (FOCUSED * count);
        double[][] candidates = Stream.generate(() -> fresh(random))
                .limit((long) CANDIDATES * focused)
                .toArray(double[][]::new);
        List<Snapshot> seen = Snapshot.of(policy, candidates, workers);
        for (int k = 0; k < focused; k++) {
            int worst = IntStream.range(k * CANDIDATES, (k + 1) * CANDIDATES)
                    .boxed()
                    .max(Comparator.comparingDouble(at -> error(seen.get(at))))
                    .orElseThrow();
            starts[count - 1 - k] = candidates[worst];
        }
        return starts;
    }

    private double error(Snapshot at) {
        double error = Math.abs(at.residual(job.plant().problem().discount()))
                / (Math.abs(at.cost()) + job.plant().units().cost());
        return Double.isNaN(error) ? 0 : error;
    }

    /** A typical start. One from a file is moved a little along the file's own spread, so that no two are the same. */
    private double[] fresh(SplittableRandom random) {
        Problem problem = job.plant().problem();
        double[] start = problem.drawStart(random);
        if (job.settings().sampling() == Settings.Sampling.ADAPTIVE && problem.starts().length > 0) {
            double[] a = problem.drawStart(random);
            double[] b = problem.drawStart(random);
            double mix = 0.3 * random.nextGaussian();
            double[] wide = problem.drawUniform(random);
            for (int i = 0; i < problem.dimension(); i++) {
                Axis axis = problem.states().get(i);
                double moved = start[i] + mix * axis.difference(a[i], b[i]) + 0.02 * (wide[i] - axis.middle());
                start[i] = axis.periodic()
                        ? moved
                        : Math.max(Math.min(axis.low(), start[i]), Math.min(Math.max(axis.high(), start[i]), moved));
            }
        }
        if (problem.isFinite() && random.nextBoolean()) {
            start[problem.dimension()] = problem.horizon() * Math.sqrt(random.nextDouble());
        }
        return start;
    }
}
