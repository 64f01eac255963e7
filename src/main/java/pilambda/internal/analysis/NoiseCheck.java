package pilambda.internal.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.input.InputException;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.riccati.Lqr;

/** Refuses noise that makes every controller's expected cost infinite. */
final class NoiseCheck {

    /** For a goal that moves with the inputs, the noise must vanish at this many sampled inputs. */
    private static final int SAMPLES = 8;

    private NoiseCheck() {}

    static void requireFiniteCost(AnalysedProblem analysed) {
        Problem problem = analysed.problem();
        if (!problem.hasNoise() || !problem.isEndless() || problem.hasTarget() || settles(analysed)) {
            return;
        }
        Lqr lqr = analysed.lqr();
        throw new InputException(
                "problem.noises",
                (lqr != null && lqr.slowest() > 0
                                ? "the noise grows faster with the state or the control than any feedback can damp it"
                                : "the noise keeps the state from settling")
                        + ", so without a discount the expected total " + problem.objective()
                        + " is infinite. Set problem.discount or problem.horizon; a small discount gives the controller that is best on average");
    }

    private static boolean settles(AnalysedProblem analysed) {
        Goal goal = analysed.termination().goal();
        if (goal == null || !analysed.problem().layout().hasInputs()) {
            return goal != null;
        }
        Problem reduced = analysed.survey().reduced();
        Program.Caller control = new Program(
                        List.of(reduced.point()),
                        List.of(Objects.requireNonNullElse(
                                analysed.regulator(), Expr.constant(analysed.steadyControl()))))
                .caller();
        return Arrays.stream(reduced.drawStarts(SAMPLES, Seeds.INPUTS))
                .map(analysed::steadyPoint)
                .allMatch(point -> analysed.units().noiseVanishes(reduced, point, control.call(point)[0]));
    }
}
