package pilambda.internal.export;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.distil.SmallLaw;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Schedule;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.model.Model;
import pilambda.internal.problem.Arrival;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.PointLayout;
import pilambda.internal.problem.Problem;

/**
 * A model's value, λ and control as graphs of the point, with the user's sign.
 *
 * @param small the law that the control comes from; null if that is the model's own
 * @param valued whether the formats with one function give the value and λ before the control
 */
record Law(
        Model model,
        Expr value,
        Expr gradient,
        Expr control,
        @Nullable SmallLaw small,
        boolean valued) {
    Law(Model model, Expr value, Expr gradient, Expr control) {
        this(model, value, gradient, control, null, true);
    }

    /** The same value, with another control. */
    Law with(SmallLaw other) {
        return new Law(model, value, gradient, other.control(), other, valued);
    }

    Law withoutValue() {
        return new Law(model, value, gradient, control, small, false);
    }

    /** What the small law is, and how near it comes to the whole one. */
    Optional<String> distilled() {
        return Optional.ofNullable(small)
                .map(law -> law.form() + ", worse than the whole law by "
                        + Words.percent(law.trial().excess()));
    }

    /** Under a free horizon, 1 where the run is over and 0 elsewhere. Otherwise there is no such output. */
    Optional<Expr> done() {
        return problem().manoeuvre().free() ? Optional.of(Arrival.done(problem())) : Optional.empty();
    }

    /**
     * One result of the formats with one function.
     *
     * @param scalar whether it has the batch axis alone
     */
    record Output(String name, Expr graph, boolean scalar) {}

    List<Output> outputs() {
        List<Output> outputs = new ArrayList<>(
                valued ? List.of(new Output("value", value, true), new Output("lambda", gradient, false)) : List.of());
        outputs.add(new Output("control", control, false));
        done().ifPresent(graph -> outputs.add(new Output("done", graph, true)));
        return outputs;
    }

    /** The schedule of the {@link #outputs}. */
    Schedule whole() {
        return schedule(outputs().stream().map(Output::graph).toArray(Expr[]::new));
    }

    /** Whether the problem and the network are both graphs. */
    static boolean exists(Model model) {
        return !isJava(model) && model.value() != null;
    }

    private static boolean isJava(Model model) {
        return model.configuration().source().get("problem").get("class").isPresent();
    }

    static Law of(Model model) {
        Problem problem = model.problem();
        if (isJava(model)) {
            throw new InputException(
                    "cannot export: the problem is written in Java, and the control law needs its dynamics and cost as formulas");
        }
        Expr value = model.value("cannot export");
        Expr gradient = Derivative.gradient(value, problem.point());
        Expr terminal = problem.formulas().terminal();
        return new Law(
                model,
                model.analysed().unlessArrived(value, terminal).times(problem.sign()),
                problem.layout()
                        .state(model.analysed().unlessArrived(gradient, Derivative.gradient(terminal, problem.point())))
                        .times(problem.sign()),
                model.law().at(problem.costate(gradient)));
    }

    /** How often the law must be called; empty if the problem does not say. */
    Optional<String> sampling() {
        double period = problem().manoeuvre().period();
        return period > 0
                ? Optional.of("made for a sample period of " + Words.number(period, 8))
                : Optional.ofNullable(longestPeriod())
                        .map(longest -> "keeps the constraints only with a sample period of at most "
                                + Words.number(longest, 2));
    }

    /** The longest period that the safety filter allows; null if the problem has a period of its own, or no barriers. */
    @Nullable
    Double longestPeriod() {
        double longest = model.analysed().survey().boundaries().longestPeriod();
        return Double.isFinite(longest) && problem().manoeuvre().period() == 0 ? longest : null;
    }

    Problem problem() {
        return model.problem();
    }

    Schedule schedule(Expr... outputs) {
        return new Schedule(List.of(problem().point()), List.of(outputs));
    }

    private List<Node> inputs() {
        PointLayout layout = problem().layout();
        return IntStream.range(0, layout.inputs().size())
                .mapToObj(k -> {
                    Axis axis = layout.inputs().get(k);
                    return Node.mapping(
                            "name",
                            axis.name(),
                            "range",
                            new double[] {axis.low(), axis.high()},
                            "periodic",
                            axis.periodic(),
                            "default",
                            Double.isNaN(layout.defaults()[k]) ? null : layout.defaults()[k]);
                })
                .toList();
    }

    /** Names, ranges and provenance. */
    Node metadata() {
        Problem problem = problem();
        return Node.mapping(
                "problem",
                problem.name(),
                "objective",
                problem.objective(),
                "discount",
                problem.discount(),
                "horizon",
                problem.manoeuvre().free() ? "free" : problem.hasHorizon() ? (Object) problem.horizon() : null,
                "period",
                problem.manoeuvre().period() > 0 ? problem.manoeuvre().period() : null,
                "longest_period",
                longestPeriod(),
                "states",
                problem.states().stream()
                        .map(axis -> Node.mapping(
                                "name",
                                axis.name(),
                                "range",
                                new double[] {axis.low(), axis.high()},
                                "periodic",
                                axis.periodic()))
                        .toList(),
                "inputs",
                problem.layout().hasInputs() ? inputs() : null,
                "controls",
                problem.controls().stream()
                        .map(axis ->
                                Node.mapping("name", axis.name(), "bounds", new double[] {axis.low(), axis.high()}))
                        .toList(),
                "constraints",
                problem.hasConstraints()
                        ? problem.constraints().texts().stream().distinct().toList()
                        : null,
                "final",
                problem.manoeuvre().hasFinal()
                        ? problem.manoeuvre().atEnd().texts().stream()
                                .distinct()
                                .toList()
                        : null,
                "until",
                problem.posed().hasTarget()
                        ? problem.formulas().until().texts().stream().distinct().toList()
                        : null,
                "network",
                model.fitted().network().architecture().describe(),
                "small_law",
                distilled().orElse(null),
                "status",
                Node.word(model.verdict().status()),
                "provenance",
                model.provenance());
    }
}
