package pilambda.internal.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/** Finds the changes of {@code --plant} that do not reach the plant, wholly or in part. */
public final class PlantChanges {
    private PlantChanges() {}

    /** A warning for each such change, given as {@code mass=2} or {@code mass=1.1*mass}. */
    public static List<String> warnings(Configuration configuration, List<String> changes) {
        Problem model = configuration.problem();
        Problem changed = configuration.withParameters(changes);
        List<String> warnings = new ArrayList<>();
        for (String name : changes.stream().map(PlantChanges::name).distinct().toList()) {
            Problem without = without(configuration, changes, name);
            if (without == null) {
                continue;
            }
            String subject = "--plant: the change of " + Words.quote(name);
            if (isSamePlant(model, changed, without)) {
                warnings.add(subject + " has no effect on the plant, " + cause(changed, without));
            } else if (changed.discount() != without.discount() || changed.horizon() != without.horizon()) {
                warnings.add(subject + " leaves the discount and the horizon as they are in the model");
            }
        }
        return warnings;
    }

    /** The problem with all the other changes. Null if they are valid only together with this one, which then matters. */
    private static @Nullable Problem without(Configuration configuration, List<String> changes, String name) {
        try {
            Problem problem = configuration.withParameters(
                    changes.stream().filter(one -> !name(one).equals(name)).toList());
            return problem.hasSizesOf(configuration.problem()) ? problem : null;
        } catch (InputException e) {
            return null;
        }
    }

    private static String name(String change) {
        return change.split("=", 2)[0].strip();
    }

    private static String cause(Problem changed, Problem without) {
        return changed.controls().equals(without.controls())
                ? "since its formulas and bounds come out the same; ranges, defaults, the discount and the horizon stay the model's"
                : "since it only widens the bounds, and the controller still keeps to those that it was trained for";
    }

    private static boolean isSamePlant(Problem model, Problem first, Problem second) {
        Expr white = first.noise().white();
        return white.size() == second.noise().size()
                && IntStream.range(0, model.controls().size())
                        .allMatch(j -> saturatesAlike(
                                model.controls().get(j),
                                first.controls().get(j),
                                second.controls().get(j)))
                && Graphs.areEqual(graphs(model.asPlant(first), white), graphs(model.asPlant(second), white));
    }

    /** Whether two actuators deliver the same for every command within the controller's bounds. */
    private static boolean saturatesAlike(Axis commands, Axis first, Axis second) {
        return first.clip(commands.low()) == second.clip(commands.low())
                && first.clip(commands.high()) == second.clip(commands.high());
    }

    /** All the formulas of a problem, with this input standing for its noises. */
    private static List<Expr> graphs(Problem problem, Expr white) {
        Problem.Formulas formulas = problem.formulas();
        return Stream.of(
                        List.of(formulas.dynamics(), formulas.cost(), formulas.terminal()),
                        List.of(Graphs.substitute(
                                problem.noise().shock(), Map.of(problem.noise().white(), white))),
                        formulas.constraints().excesses(),
                        formulas.until().excesses())
                .flatMap(List::stream)
                .toList();
    }
}
