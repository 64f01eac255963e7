package pilambda.internal.actor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.numerics.Rows;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;

/**
 * One round of the actor's training. The first begins by cloning the optimal controls. Each then descends the gradient of the closed-loop
 * cost, while it goes on cloning the optimal trajectories that the actor does not yet match. Those show routes that no gradient leads to.
 */
public final class ActorRound {
    /** The steps and the learning rate of the first cloning, which takes about a second. */
    private static final int CLONING_STEPS = 800;

    private static final double CLONING_RATE = 0.01;

    /** The first round simulates so many steps of the plant, which takes some seconds of a core. The later ones do twice that. */
    private static final double FIRST_WORK = 1.2e6;

    private static final double LATER_WORK = 2 * FIRST_WORK;

    /** Even a run that ends at once takes the work of about so many steps. */
    private static final int OVERHEAD = 10;

    /** The learning rate at the start of the first round, and its factor from round to round. Within each it falls to 0. */
    private static final double RATE = 0.014;

    private static final double SLOWER = 0.72;

    /** It rises over so many steps at first, while the moments are unknown. */
    private static final double WARM_UP = 10;

    /** A gradient is from so many pieces, of so many runs each. Threads share the pieces. */
    private static final int PIECES = 4;

    private static final int RUNS = 4;

    /** So many steps of a run stand for all of it in the gradient. */
    private static final int SAMPLED = 32;

    /**
     * A run's gradient is shortened to the size of a typical one, so that the few runs beside a cliff do not decide. That is the median over so many steps, among the runs that keep the constraints.
     */
    private static final int TYPICAL_STEPS = 4;

    /** This share of the runs starts beside an optimal trajectory, with this deviation in half-ranges. */
    private static final double BESIDE = 0.3;

    private static final double SCATTER = 0.03;

    /** A piece goes on from where its last run was cut off with this chance, if that is within so many half-ranges. That finds false equilibria. */
    private static final double CONTINUED = 0.7;

    private static final double NEARBY = 3;

    /** An optimal trajectory is unmatched if the actor costs more by this share of the spread. That is tested so often in a round. */
    private static final double UNMATCHED = 0.1;

    private static final int TESTS = 5;

    /**
     * It must also cost more by this multiple of the usual excess, which is the given quantile. That leaves the trajectories whose route the
     * actor misses. Where it is merely imprecise, the cost's gradient is the better guide.
     */
    private static final double UNUSUAL = 3;

    private static final double USUAL = 0.4;

    /** Cloning's weight at the start of a round, beside a typical run's gradient, is this times the share that is unmatched. */
    private static final double CLONING = 20;

    /** A target is blurred over this share of its scale at first. The blur is halved twice in a round, and starts half as wide in the next. */
    private static final double FIRST_BLUR = 0.02;

    private static final double LEAST_BLUR = 0.003;

    /**
     * λ is shortened firmly at the start of a round, which keeps the descent steady among cliffs but makes the actor short-sighted. The
     * limit widens by this factor in the course of the round, and then leaves a smooth problem's λ alone.
     */
    private static final double WIDENING = 10;

    /**
     * What a round is given.
     *
     * @param number counted from 0
     * @param starts draws a typical start
     */
    public record Lesson(
            int number,
            List<Demonstration> optimal,
            Function<SplittableRandom, double[]> starts,
            SplittableRandom random) {}

    private final AnalysedProblem analysed;
    private final Lesson lesson;
    private final Workers workers;
    private final Perceptron network;
    private final SampledPlant plant;
    private final Cloning cloning;
    private final List<List<Cloning.Example>> examples;
    private final List<LayerDescent> descents;
    private final List<Piece> pieces;
    private final double level;
    private double typical = Double.NaN;

    private ActorRound(ActorForm form, Perceptron network, Lesson lesson, Workers workers) {
        this.network = network;
        this.lesson = lesson;
        this.workers = workers;
        analysed = form.analysed();
        plant = new SampledPlant(analysed, lesson.optimal());
        cloning = new Cloning(form, network);
        examples = lesson.optimal().stream().map(cloning::examples).toList();
        descents = Arrays.stream(network.layers()).map(LayerDescent::new).toList();
        pieces = Stream.generate(() -> new Piece(form)).limit(PIECES).toList();
        double median = Vectors.median(
                lesson.optimal().stream().mapToDouble(Demonstration::value).toArray());
        level = analysed.termination()
                .floor(analysed.steadyPoint(lesson.optimal().get(0).points().get(0)), median);
    }

    /** Whether the actor can be trained on a problem with these optimal trajectories. */
    public static boolean suits(AnalysedProblem analysed, List<Demonstration> optimal) {
        return !optimal.isEmpty() && !TimeGrid.of(analysed, optimal).isTooStiff();
    }

    /**
     * The weights after a round. They do not depend on the number of threads.
     *
     * @param weights those to go on from; none in the first round
     */
    public static double[] train(ActorForm form, double[] weights, Lesson lesson, Workers workers) {
        Perceptron network = form.network();
        ActorRound round = new ActorRound(form, network, lesson, workers);
        if (weights.length == 0) {
            network.draw(lesson.random());
            round.cloneAll();
        } else {
            network.holding(weights);
        }
        round.descend();
        return network.weights();
    }

    private void cloneAll() {
        List<Cloning.Example> all = examples.stream().flatMap(List::stream).toList();
        for (int step = 0; step < CLONING_STEPS; step++) {
            double[][][] gradient = network.newGradient();
            cloning.addTo(gradient, 1, all, lesson.random());
            step(gradient, CLONING_RATE * Math.min((step + 1) / WARM_UP, 1 - (double) step / CLONING_STEPS));
        }
    }

    private void descend() {
        double work = lesson.number() == 0 ? FIRST_WORK : LATER_WORK;
        double peak = RATE * Math.pow(SLOWER, lesson.number());
        List<Cloning.Example> unmatched = List.of();
        double all = examples.stream().mapToInt(List::size).sum();
        int tests = 0;
        double done = 0;
        for (int step = 0; done < 1; step++) {
            double blur = Math.max(LEAST_BLUR, FIRST_BLUR * Math.pow(0.5, lesson.number() + 2 * done));
            if (done * TESTS >= tests) {
                unmatched = unmatched(blur);
                tests++;
            }
            double[][][] gradient =
                    gradient(blur, Math.pow(WIDENING, done), unmatched, CLONING * (1 - done) * unmatched.size() / all);
            if (step % TYPICAL_STEPS == 0) {
                measureTypical();
            }
            step(gradient, peak * Math.min((step + 1) / WARM_UP, 1 - done));
            done = pieces.stream().mapToDouble(piece -> piece.steps).sum() / work;
        }
    }

    private List<Cloning.Example> unmatched(double blur) {
        int count = examples.size();
        double[] excess = new double[count];
        workers.forEach(PIECES, () -> piece -> {
            for (int k = piece; k < count; k += PIECES) {
                Demonstration optimal = lesson.optimal().get(k);
                excess[k] = pieces.get(piece).runs.follow(optimal.points().get(0), blur) - optimal.value();
            }
        });
        double allowed = UNMATCHED * plant.spread() + UNUSUAL * Math.max(0, Vectors.quantile(excess, USUAL));
        return IntStream.range(0, count)
                .filter(k -> !(excess[k] < allowed))
                .mapToObj(examples::get)
                .flatMap(List::stream)
                .toList();
    }

    private double[][][] gradient(double blur, double steepest, List<Cloning.Example> unmatched, double weight) {
        double[][][] sum = network.newGradient();
        workers.forEach(PIECES + 1, () -> k -> {
            if (k < PIECES) {
                pieces.get(k).practise(blur, steepest);
            } else {
                cloning.addTo(sum, weight, unmatched, lesson.random());
            }
        });
        for (Piece piece : pieces) {
            for (int l = 0; l < sum.length; l++) {
                for (int i = 0; i < sum[l].length; i++) {
                    Rows.add(sum[l][i], 1, piece.gradient[l][i], sum[l][i].length);
                }
            }
        }
        return sum;
    }

    private void measureTypical() {
        double[] sizes = pieces.stream()
                .flatMap(piece -> piece.sizes.stream())
                .mapToDouble(size -> size)
                .toArray();
        typical = Vectors.positiveOr(Vectors.median(sizes), typical);
        pieces.forEach(piece -> piece.sizes.clear());
    }

    private void step(double[][][] gradient, double rate) {
        workers.checkCancelled();
        IntStream.range(0, gradient.length).forEach(l -> descents.get(l).step(gradient[l], rate));
        network.changed();
    }

    /** One thread's share of each gradient, with random numbers of its own. */
    private final class Piece {
        private final PolicyGradient runs;
        private final SplittableRandom random = lesson.random().split();
        private final double[][][] gradient = network.newGradient();
        private final List<Double> sizes = new ArrayList<>();
        private double[] cutOff = {};
        private long steps;

        Piece(ActorForm form) {
            runs = new PolicyGradient(form, plant, network);
        }

        void practise(double blur, double steepest) {
            Arrays.stream(gradient).forEach(Rows::clear);
            for (int run = 0; run < RUNS; run++) {
                runs.follow(run == 0 ? continued() : start(), blur);
                steps += runs.steps() + OVERHEAD;
                cutOff = runs.cutOff().length > 0 ? runs.cutOff() : cutOff;
                double size = runs.differentiate(level, steepest);
                if (size > 0 && Double.isFinite(size)) {
                    if (!runs.peak().isBreach()) {
                        sizes.add(size);
                    }
                    runs.addTo(
                            gradient,
                            1
                                    / Vectors.positiveOr(
                                            Math.max(typical, size / runs.peak().urgency()), size)
                                    / (PIECES * RUNS),
                            SAMPLED,
                            random.nextDouble());
                }
            }
        }

        private double[] continued() {
            double[] from = cutOff;
            cutOff = new double[0];
            return from.length > 0 && analysed.problem().contains(from, NEARBY) && random.nextDouble() < CONTINUED
                    ? from
                    : start();
        }

        private double[] start() {
            if (random.nextDouble() > BESIDE) {
                return lesson.starts().apply(random);
            }
            List<double[]> points =
                    lesson.optimal().get(random.nextInt(examples.size())).points();
            double[] point = points.get(random.nextInt(points.size()));
            double[] half = analysed.units().state();
            return Vectors.of(
                    point.length, i -> point[i] + (i < half.length ? SCATTER * half[i] * random.nextGaussian() : 0));
        }
    }
}
