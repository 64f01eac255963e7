package pilambda.internal.model;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Surveyor;
import pilambda.internal.config.Configuration;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Csv;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.law.ControlLaw;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.CyclicCoordinates;
import pilambda.internal.survey.Survey;
import pilambda.internal.value.FittedNetwork;

/**
 * A trained controller with all that it needs, as held in {@code model.json}.
 *
 * @param fitted the network that the value came from, which a warm start goes on with
 * @param value the finished value as a graph of the point; null if a block cannot be traced
 * @param provenance how it was made: release, date, seed, recipe and the like
 */
public record Model(
        Configuration configuration,
        FittedNetwork fitted,
        @Nullable Expr value,
        ControlLaw law,
        Verdict verdict,
        List<Iteration> history,
        Node provenance) {
    public static final String FILE = "model.json";

    public AnalysedProblem analysed() {
        return fitted.network().analysed();
    }

    public Problem problem() {
        return analysed().problem();
    }

    /** A model whose value is that of a network. */
    public static Model of(
            Configuration configuration,
            FittedNetwork fitted,
            ControlLaw law,
            Verdict verdict,
            List<Iteration> history,
            Node provenance) {
        Expr value = fitted.trace().isComplete() ? fitted.value("") : null;
        return new Model(configuration, fitted, value, law, verdict, history, provenance);
    }

    /** The same model, once its blocks have been traced anew. */
    public Model with(FittedNetwork traced) {
        return of(configuration, traced, law, verdict, history, provenance);
    }

    /**
     * The value as a graph of the point.
     *
     * @param purpose what it is needed for, as the start of the error if there is none
     */
    public Expr value(String purpose) {
        return value != null ? value : fitted.value(purpose);
    }

    /** The control as a graph of the point. */
    public Expr control() {
        return law.at(problem()
                .costate(Derivative.gradient(
                        value("cannot write the law as a graph"), problem().point())));
    }

    /** The history as CSV, costs with the user's sign. */
    public String historyCsv() {
        StringBuilder text = new StringBuilder(Csv.line(Iteration.COLUMNS));
        for (Iteration line : history) {
            text.append(Csv.line(List.of(
                    line.number(),
                    line.seconds(),
                    line.work().points(),
                    line.work().loss(),
                    line.figures().residual(),
                    problem().sign() * line.figures().cost(),
                    line.figures().stabilised(),
                    line.figures().valueError(),
                    line.work().damping(),
                    line.kept())));
        }
        return text.toString();
    }

    /**
     * The plant with other values for some parameters. Its ranges, horizon and discount stay the model's.
     *
     * @param changes such as {@code mass=2}, or {@code mass=1.1*mass}
     */
    public AnalysedProblem plantWith(List<String> changes) {
        Problem changed = problem().asPlant(configuration.withParameters(changes));
        Survey survey = analysed().survey();
        Node place = Node.of("", "--plant");
        CyclicCoordinates cyclic = survey.cyclic().isEmpty()
                ? survey.cyclic()
                : Surveyor.of(changed, configuration.source().get("problem"), place)
                        .cyclic();
        return analysed().with(new Survey(changed, cyclic, survey.units(), survey.structure(), survey.boundaries()));
    }

    /** What gives the control, in words. */
    public String describeLaw() {
        double hold = law().hold();
        return switch (law().kind()) {
            case LQR -> "LQR, clipped to the bounds";
            case ACTOR -> "the actor, a second network that gives the control itself";
            case MINIMISER ->
                analysed().structure().describe(problem())
                        + (hold > 0 ? ", made to be held for " + Words.number(hold, 3) : "");
        };
    }
}
