package pilambda.internal.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.input.InputException;

/** Refuses noise that makes every controller's expected cost infinite. */
final class NoiseCheck {
    /** Noise that moves the state by less than this share of its ranges in the crossing time is the rounding of a steady state. */
    private static final double VANISHING = 1e-9;

    /** Inputs at which a goal that moves is looked at. */
    private static final int SAMPLES = 8;

    private NoiseCheck() {}

    static boolean vanishes(Problem problem, Units units, double[] point, double[] control) {
        Expr shock = Graphs.substitute(
                problem.noise().at(problem.noise().mixture()),
                Map.of(problem.point(), Expr.constant(point), problem.control(), Expr.constant(control)));
        return shock.divide(Expr.constant(units.state())).abs().largest().at(0) * Math.sqrt(units.crossingTime())
                < VANISHING;
    }

    static void requireFiniteCost(Plant plant) {
        Problem problem = plant.problem();
        if (!problem.hasNoise() || !problem.isEndless() || problem.hasTarget() || settles(plant)) {
            return;
        }
        Lqr lqr = plant.analysis().lqr();
        throw new InputException(
                "problem.noises",
                (lqr != null && lqr.slowest() > 0
                                ? "the noise grows faster with the state or the control than any feedback can damp it"
                                : "the noise keeps the state from settling")
                        + ", so without a discount the expected total " + problem.objective()
                        + " is infinite. Set problem.discount or problem.horizon; a small discount gives the controller that is best on average");
    }

    private static boolean settles(Plant plant) {
        MovingGoal goal = plant.movingGoal();
        if (goal == null) {
            return plant.termination().hasGoal();
        }
        Problem reduced = plant.outline().reduced();
        Program.Caller control = new Program(
                        List.of(reduced.point()),
                        List.of(Objects.requireNonNullElse(plant.regulator(), Expr.constant(plant.steadyControl()))))
                .caller();
        return Arrays.stream(reduced.drawStarts(SAMPLES, Seeds.INPUTS))
                .map(plant::steadyPoint)
                .allMatch(point -> vanishes(reduced, plant.units(), point, control.call(point)[0]));
    }
}
