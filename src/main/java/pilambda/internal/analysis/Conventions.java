package pilambda.internal.analysis;

import java.util.LinkedHashMap;
import java.util.Map;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Problem;
import pilambda.internal.steady.SteadyStates;

/** What a reader must know to read a problem's costs, and to use its law. */
public final class Conventions {
    private Conventions() {}

    /** The facts, each under its name. */
    public static Map<String, String> of(AnalysedProblem analysed) {
        Problem problem = analysed.problem();
        String objective = problem.objective();
        Map<String, String> facts = new LinkedHashMap<>();
        Expr steady = analysed.steadyCost();
        if (!steady.isConstant()) {
            facts.put("values", "relative to the steady " + objective + " for each input");
        } else if (Math.abs(steady.at(0)) > SteadyStates.TIE * analysed.units().cost()) {
            facts.put(
                    "values",
                    "relative to the steady " + objective + " of " + Words.number(problem.sign() * steady.at(0))
                            + " per unit time");
        }
        if (problem.hasNoise()) {
            facts.put("noise", "each " + objective + " is an expectation, ± the standard error of the paths drawn");
        }
        Homogeneity homogeneity = Homogeneity.of(analysed.survey());
        if (homogeneity != null) {
            facts.put(
                    "taken to stay positive",
                    problem.states().get(homogeneity.state()).name());
        }
        if (!analysed.cyclic().isEmpty()) {
            facts.put(
                    "free to drift",
                    String.join("; ", analysed.cyclic().describe(problem.states())) + " (no " + objective
                            + " depends on that)");
        }
        double longest = analysed.survey().boundaries().longestPeriod();
        if (Double.isFinite(longest) && problem.manoeuvre().period() == 0) {
            facts.put(
                    "sample period",
                    "at most " + Words.number(longest, 2) + ", or the safety filter may not keep the constraints");
        }
        return facts;
    }
}
