package pilambda.internal.training;

import pilambda.internal.characteristics.Labelling;
import pilambda.internal.characteristics.Span;
import pilambda.internal.controller.Frame;
import pilambda.internal.input.Knob;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Survey;

/** How much work an iteration does. What the settings leave open follows the dimension, and grows as the run goes on. */
record Effort(Job job, int iteration, Course course) {
    private static final int WHOLE = Integer.MAX_VALUE;

    private Settings settings() { return job.settings(); }

    private Problem problem() { return job.plant().problem(); }

    /** The first policies are rough, and are not worth precise fits. */
    private double growth() { return Math.min(1, Knob.get("g0", 0.3) * Math.pow(Knob.get("g1", 1.3), iteration - 1)) * Math.pow(Knob.get("lg", 1.5), course.level()); }

    int trajectories() {
        boolean small = settings().method(job.architecture()) == Settings.Method.LBFGS;
        double base = small ? 64 + 8 * problem().pointSize() : Knob.get("traj", 1) * (256 + 32 * problem().pointSize());
        return settings().trajectories() > 0 ? settings().trajectories() : (int) (base * Math.max(0.5, growth()));
    }

    Optimizer.Budget budget(Runnable check) {
        Settings.Method method = settings().method(job.architecture());
        boolean own = Double.isNaN(settings().learningRate());
        int steps = settings().steps() > 0 ? settings().steps() : (int) (Knob.get("steps", 400) * growth() * (method == Settings.Method.ADAM ? 3 : 1));
        double rate = own ? Knob.get("lr", 6e-3) * Math.pow(Knob.get("lrl", 0.6), course.level()) : settings().learningRate();
        int batch = settings().batch() > 0 ? settings().batch() : method == Settings.Method.SOAP ? (int) Knob.get("batch", 256) : settings().loss() == Settings.Weighting.SQUARED ? WHOLE : 512;
        return new Optimizer.Budget(steps, batch, rate, own, job.random("batches", iteration), check);
    }

    /** @param estimated whether there is a value estimate to take the rest of a cut trajectory from */
    Labelling labelling(Frame frame, boolean estimated) {
        Survey survey = job.plant().survey();
        boolean trusted = estimated && settings().safeguard();
        double look = Math.log(trusted ? Knob.get("tail", 20) : 1e4) / (problem().discount() + course.damping());
        double head = Math.min(look, survey.duration());
        double tolerance = Double.isNaN(settings().tolerance()) ? Knob.get("tol", 2e-3) : settings().tolerance();
        Span span = new Span(Math.min(2 * look, 2 * survey.duration()), trusted && job.usesRiccati() ? 1e-3 : 1e-7, tolerance, true);
        boolean ranged = !Double.isNaN(settings().reach());
        Frame ruler = ranged ? Frame.of(problem(), job.plant().units().state()) : frame;
        return new Labelling(settings().rule(), course.damping(), span, head, Knob.get("spacing", 0.2), ruler, ranged ? settings().reach() * (1 + 1e-9) : Knob.get("reach", 4));
    }

    /** The width of a smoothed switch, relative to the switching function. It shrinks to the setting. */
    double smoothing() { return settings().smoothing() == 0 ? 0 : Math.max(settings().smoothing(), Knob.get("soft0", 0.5) * Math.pow(0.9, iteration)); }

    /** The damping that steadies a run: a look-ahead of about the problem's own time scale. */
    static double steadyDamping(Plant plant) { return Math.max(Knob.get("beta", 1) / plant.survey().time() - plant.problem().discount(), 0.1 / plant.survey().time()); }
}
