package pilambda.internal.evaluation;

import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.input.Words;
import pilambda.internal.integration.Violation;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.StateSampler;

/** Puts measured figures into words, with what qualifies them. */
public final class Figures {
    private Figures() {}

    /**
     * Writes a figure as "value ± error", such as "12.346 ± 0.052". The value is cut at the error's second digit, and
     * has at most the given number of digits. If there is no standard error, the value stands alone.
     */
    public static String within(double value, double error, int digits) {
        if (!(error > 0 && Double.isFinite(value))) {
            return Words.number(value, digits);
        }
        if (error > Math.abs(value)) {
            return "too uncertain to give (± " + Words.number(error, 2) + ")";
        }
        int known =
                (int) (Math.floor(Math.log10(Math.max(Math.abs(value), error))) - Math.floor(Math.log10(error))) + 2;
        return Words.number(value, Math.min(digits, known)) + " ± " + Words.number(error, 2);
    }

    /** What to say after a figure of which this share of starts missed the tolerance. */
    public static String caveat(double imprecise) {
        return imprecise > 0
                ? "; approximate, as " + Words.percent(imprecise)
                        + " of the starts could not be integrated to the tolerance"
                : "";
    }

    /**
     * The share of starts that can keep the constraints, in words. If sampling found none, it is given as "under" the
     * least share that the sampling could detect.
     */
    public static String feasibleShare(double share) {
        return (share > 0 ? Words.percent(share) : "under " + Words.percent(StateSampler.LEAST_SHARE))
                + "; the other figures are for these";
    }

    /** Such as "breaks 'x &lt;= 1' by 0.25". */
    public static String describe(Violation violation, AnalysedProblem analysed) {
        Problem problem = analysed.problem();
        int number = violation.constraint();
        int atEnd = number - problem.constraints().size();
        double scale = atEnd < 0
                ? analysed.survey().boundaries().limits().get(number).scale()
                : problem.manoeuvre().penalty().spreads()[atEnd];
        return (atEnd < 0
                        ? "breaks " + problem.constraints().quoted(i -> i == number)
                        : "misses " + problem.manoeuvre().atEnd().quoted(i -> i == atEnd))
                + " by " + Words.number(violation.breach() * scale, 2);
    }
}
