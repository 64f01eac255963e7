package pilambda.internal.training;

import java.util.List;
import pilambda.internal.characteristics.Labelling;
import pilambda.internal.characteristics.Span;
import pilambda.internal.controller.Frame;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Survey;

/** How much work an iteration does. What the settings leave open follows the dimension, and grows as the run goes on. */
record Effort(Job job, State state) {
    /** Labels are kept out to this multiple of the network's scale. */
    static final double REACH = 4;

    private static final int WHOLE = Integer.MAX_VALUE;
    private static final int REMEMBERED_NUMBERS = 3_000_000;

    private int iteration() {
        return state.iteration() + 1;
    }

    private Course course() {
        return state.course();
    }

    private Settings settings() {
        return job.settings();
    }

    private Problem problem() {
        return job.plant().problem();
    }

    /** The first policies are rough, and are not worth precise fits. */
    private double growth() {
        return Math.min(1, 0.35 * Math.pow(1.3, iteration() - 1)) * Math.pow(1.5, course().level());
    }

    int trajectories() {
        boolean small = settings().method(job.architecture()) == Settings.Method.LBFGS;
        double base =
                small ? 64 + 8 * problem().pointSize() : 384 + 12 * problem().pointSize();
        return settings().trajectories() > 0 ? settings().trajectories() : (int) (base * Math.max(0.7, growth()));
    }

    Optimizer.Budget budget(Runnable check) {
        Settings.Method method = settings().method(job.architecture());
        boolean own = Double.isNaN(settings().learningRate());
        int steps = settings().steps() > 0
                ? settings().steps()
                : (int) (400 * growth() * (method == Settings.Method.ADAM ? 3 : 1));
        double rate = own ? peakRate() : settings().learningRate();
        int batch = settings().batch() > 0
                ? settings().batch()
                : method == Settings.Method.SOAP ? 256 : settings().loss() == Settings.Weighting.SQUARED ? WHOLE : 512;
        return new Optimizer.Budget(steps, batch, rate, own, job.random("batches", iteration()), check);
    }

    /** Lower for a problem that needs damping, for wide layers, and at each level. */
    private double peakRate() {
        int widest = job.architecture().hidden().stream().max(Integer::compare).orElse(1);
        return (course().damping() > 0 ? 7e-3 : 1.5e-2)
                * Math.sqrt(Math.min(1, 48.0 / widest))
                * Math.pow(0.6, course().level());
    }

    /** @param estimated whether there is a value estimate to take the rest of a cut trajectory from */
    Labelling labelling(Frame frame, boolean estimated) {
        Survey survey = job.plant().survey();
        boolean trusted = estimated && settings().safeguard();
        // A trajectory is followed until the discount and damping leave this little of its tail.
        double look = Math.log(trusted ? 20 : 1e4) / (problem().discount() + course().damping());
        double head = Math.min(look, survey.duration());
        double tolerance = Double.isNaN(settings().tolerance())
                ? trusted ? Math.max(1e-3, Math.min(1e-2, 0.1 * inaccuracy())) : 1e-3
                : settings().tolerance();
        Span span = new Span(
                Math.min(2 * look, 2 * survey.duration()), trusted && job.usesRiccati() ? 3e-3 : 1e-7, tolerance, true);
        boolean ranged = !Double.isNaN(settings().reach());
        Frame ruler = ranged ? Frame.of(problem(), job.plant().units().state()) : frame;
        return new Labelling(
                settings().rule(),
                course().damping(),
                span,
                head,
                Math.min(0.2, 0.07 * Math.sqrt(problem().pointSize())),
                ruler,
                ranged ? settings().reach() * (1 + 1e-9) : REACH);
    }

    /** The best fit's value error, relative to the spread of the costs. Labels need be little more accurate than that. */
    private double inaccuracy() {
        Score score = state.best() == null ? state.first() : state.best().score();
        return score.valueError() / score.size();
    }

    /** The most labels to keep for the next fit. */
    int memory() {
        return settings().safeguard() && settings().method(job.architecture()) != Settings.Method.LBFGS
                ? REMEMBERED_NUMBERS / (2 * problem().pointSize() + 1)
                : 0;
    }

    /** How many earlier labels are still good: more as the policy moves less, and none while damped values are on their way. */
    int reused(int fresh) {
        List<Iteration> history = state.history();
        if (iteration() < 3 || (course().damping() > 0 && course().level() == 0 && course().stalled() < 2)) {
            return 0;
        }
        double ratio = history.get(iteration() - 1).valueError()
                / history.get(iteration() - 2).valueError();
        return ratio > 0.4 ? fresh * Math.min(3, iteration() - 2) : 0;
    }

    /** The width of a smoothed switch, relative to the switching function. It shrinks to the setting. */
    double smoothing() {
        return settings().smoothing() == 0 ? 0 : Math.max(settings().smoothing(), 0.5 * Math.pow(0.9, iteration()));
    }

    /** The damping that steadies a run: a look-ahead of about the problem's own time scale. */
    static double steadyDamping(Plant plant) {
        return Math.max(
                1 / plant.survey().time() - plant.problem().discount(),
                0.1 / plant.survey().time());
    }
}
