package pilambda.internal.trajopt;

import java.util.Arrays;
import java.util.stream.IntStream;
import pilambda.internal.numerics.Vectors;

/**
 * The slack variables and the multipliers of an interior-point method.
 *
 * <p>A condition c ≤ 0 becomes c + s − e = 0 with s, e &gt; 0, and the excess e has a price ν. For an equality, s has that price
 * too. So the linearised conditions can always be met, however bad the guess is, and a price above the multiplier leaves the
 * solution as it is (Gould, Orban and Toint, 2003). A control's bound has no excess, and always holds. With the multiplier y,
 * the duals of s and e are y + (the price of s) and ν − y.
 */
final class Slacks {
    /** The first price of an excess, in sizes of the cost for each spread of its condition. Few multipliers are that large. */
    private static final double FIRST_PRICE = 300;

    /** The price is raised by this factor if a multiplier reaches half of it, and at most so many times. */
    private static final double DEARER = 30;

    private static final int MOST_RAISES = 2;

    /** Keeps an equality's weight in the Newton system below 1e10 sizes of the cost, so that Riccati's recursion keeps six digits. */
    private static final double COMPLIANCE = 1e-10;

    /** A multiplier is kept within this factor of what the barrier would make it, as in Ipopt. */
    private static final double STRAY = 1e10;

    /** A condition holds the solution if its slack is below this share of its spread. */
    private static final double HELD = 0.03;

    private final double[] scale;
    private final double[] weight;
    private final double[] price;
    private final boolean[] hard;
    private final boolean[] equality;
    private final double cost;
    private final double[] slack;
    private final double[] excess;
    private final double[] multiplier;
    private int raises;

    /** A change of the slacks, the excesses and the multipliers. */
    record Change(double[] slack, double[] excess, double[] multiplier) {}

    Slacks(Transcription program, Scaling scaling) {
        int count = program.conditionCount();
        Formulation formulation = program.formulation();
        int intervals = scaling.weights().length - 1;
        int width = program.firstCondition(1);
        int ends = program.firstCondition(intervals);
        int limits = program.limits().length;
        cost = scaling.cost();
        scale = new double[count];
        weight = new double[count];
        hard = new boolean[count];
        equality = new boolean[count];
        for (int i = 0; i < count; i++) {
            boolean last = i >= ends;
            hard[i] = !last && i % width >= limits;
            equality[i] = last && i - ends < formulation.equalityCount();
            weight[i] = scaling.weights()[last ? intervals : i / width];
            scale[i] = last
                    ? formulation.endScales()[i - ends + 1]
                    : hard[i]
                            ? program.bounds().get(i % width - limits).size()
                            : formulation.limitScales()[program.limits()[i % width]];
        }
        price = Vectors.of(count, i -> FIRST_PRICE * cost / scale[i]);
        slack = new double[count];
        excess = new double[count];
        multiplier = new double[count];
    }

    /** About how much the barrier adds to the cost, as a multiple of its parameter μ. */
    double totalWeight() {
        return Math.max(1, Arrays.stream(weight).sum());
    }

    double[] multipliers() {
        return multiplier;
    }

    /**
     * Sets all to values that suit the conditions and the barrier parameter μ.
     *
     * @param room the least slack, as a share of a condition's spread
     * @param known the multipliers of the last conditions, if there are earlier ones
     */
    void centre(double[] conditions, double mu, double room, double[] known) {
        int first = multiplier.length - known.length;
        for (int i = 0; i < multiplier.length; i++) {
            double earlier = i >= first ? known[i - first] : 0;
            double barrier = mu * weight[i];
            if (equality[i]) {
                multiplier[i] = Math.max(-price[i] / 2, Math.min(price[i] / 2, earlier));
                slack[i] = barrier / slackDual(i);
            } else {
                slack[i] = hard[i] ? -conditions[i] : Math.max(-conditions[i], room * scale[i]);
                multiplier[i] = Math.max(earlier, barrier / slack[i]);
                multiplier[i] = hard[i] ? multiplier[i] : Math.min(multiplier[i], price[i] / 2);
            }
            excess[i] = hard[i] ? 0 : barrier / excessDual(i);
        }
    }

    private double slackDual(int i) {
        return multiplier[i] + (equality[i] ? price[i] : 0);
    }

    private double excessDual(int i) {
        return price[i] - multiplier[i];
    }

    /** Σ in Δy = Σ·(Δc + r), which is what is left of a condition's Newton equations once Δs and Δe are eliminated. */
    double stiffness(int i) {
        return 1
                / (slack[i] / slackDual(i)
                        + (hard[i] ? 0 : excess[i] / excessDual(i) + COMPLIANCE * scale[i] * scale[i] / cost));
    }

    /** The r of that equation. */
    double offset(int i, double condition, double mu) {
        return condition + mu * weight[i] * (1 / slackDual(i) - (hard[i] ? 0 : 1 / excessDual(i)));
    }

    /** The Newton step, given the linear change Δc of each condition. */
    Change change(double[] conditions, double[] rises, double mu) {
        Change change = new Change(new double[slack.length], new double[slack.length], new double[slack.length]);
        for (int i = 0; i < slack.length; i++) {
            double dy = stiffness(i) * (rises[i] + offset(i, conditions[i], mu));
            change.multiplier()[i] = dy;
            change.slack()[i] = hard[i] ? -rises[i] : (mu * weight[i] - slack[i] * dy) / slackDual(i) - slack[i];
            change.excess()[i] = hard[i] ? 0 : (mu * weight[i] + excess[i] * dy) / excessDual(i) - excess[i];
        }
        return change;
    }

    /** The longest share of a step that takes no slack or excess more than a fraction of the way to 0. */
    double longestStep(Change change, double fraction) {
        double share = 1;
        for (int i = 0; i < slack.length; i++) {
            share = Math.min(
                    share,
                    Math.min(
                            reach(slack[i], change.slack()[i], fraction),
                            reach(excess[i], change.excess()[i], fraction)));
        }
        return share;
    }

    private static double reach(double value, double change, double fraction) {
        return change < 0 ? -fraction * value / change : 1;
    }

    /** Takes a share of the step in the slacks and excesses. Each multiplier goes as far as its duals allow. */
    void move(Change change, double share, double fraction, double mu) {
        double dual = 1;
        for (int i = 0; i < slack.length; i++) {
            double dy = change.multiplier()[i];
            dual = Math.min(
                    dual,
                    Math.min(reach(slackDual(i), dy, fraction), hard[i] ? 1 : reach(excessDual(i), -dy, fraction)));
        }
        for (int i = 0; i < slack.length; i++) {
            slack[i] += share * change.slack()[i];
            excess[i] += share * change.excess()[i];
            multiplier[i] += dual * change.multiplier()[i];
            if (!equality[i]) {
                multiplier[i] = Math.max(multiplier[i], Math.min(price[i] / 2, mu * weight[i] / slack[i] / STRAY));
            }
        }
    }

    /** The prices and the barrier, after a share of a step. */
    double penalty(Change change, double share, double mu) {
        double sum = 0;
        for (int i = 0; i < slack.length; i++) {
            double s = slack[i] + share * change.slack()[i];
            double e = excess[i] + share * change.excess()[i];
            sum += price[i] * (equality[i] ? s + e : e) - mu * weight[i] * Math.log(hard[i] ? s : s * e);
        }
        return sum;
    }

    /** The slope of {@link #penalty} at the start of a step. */
    double slope(Change change, double mu) {
        double sum = 0;
        for (int i = 0; i < slack.length; i++) {
            sum += ((equality[i] ? price[i] : 0) - mu * weight[i] / slack[i]) * change.slack()[i];
            sum += hard[i] ? 0 : (price[i] - mu * weight[i] / excess[i]) * change.excess()[i];
        }
        return sum;
    }

    /** How far c + s − e is from 0 after a share of a step, in spreads and summed with the stages' weights. */
    double infeasibility(double[] conditions, Change change, double share) {
        double sum = 0;
        for (int i = 0; i < slack.length; i++) {
            sum += weight[i] * Math.abs(left(i, conditions, change, share)) / scale[i];
        }
        return sum;
    }

    /** The sum of y·(c + s − e), with the slacks after one share of a step and the multipliers after another. */
    double priced(double[] conditions, Change change, double share, double dualShare) {
        double sum = 0;
        for (int i = 0; i < slack.length; i++) {
            sum += (multiplier[i] + dualShare * change.multiplier()[i]) * left(i, conditions, change, share);
        }
        return sum;
    }

    private double left(int i, double[] conditions, Change change, double share) {
        return conditions[i] + slack[i] - excess[i] + share * (change.slack()[i] - change.excess()[i]);
    }

    Change none() {
        double[] zeros = new double[slack.length];
        return new Change(zeros, zeros, zeros);
    }

    /** How far each slack and excess times its dual is from the barrier parameter, summed. */
    double complementarity(double mu) {
        double sum = 0;
        for (int i = 0; i < slack.length; i++) {
            sum += Math.abs(slack[i] * slackDual(i) - mu * weight[i])
                    + (hard[i] ? 0 : Math.abs(excess[i] * excessDual(i) - mu * weight[i]));
        }
        return sum;
    }

    /** The largest violation of a condition, in spreads. */
    double violation(double[] conditions) {
        return IntStream.range(0, slack.length)
                .mapToDouble(i -> (equality[i] ? Math.abs(conditions[i]) : conditions[i]) / scale[i])
                .max()
                .orElse(0);
    }

    /** Whether some condition would rather pay for an excess than hold. */
    boolean isStrained() {
        return IntStream.range(0, slack.length).anyMatch(i -> !hard[i] && Math.abs(multiplier[i]) > price[i] / 2);
    }

    /** Raises the prices, unless they are as high as they go. */
    boolean raisePrices() {
        if (raises == MOST_RAISES) {
            return false;
        }
        raises++;
        Arrays.setAll(price, i -> DEARER * price[i]);
        return true;
    }

    /** Whether the solution comes so near to a bound or a constraint that this holds it. */
    boolean isHeld() {
        return IntStream.range(0, slack.length).anyMatch(i -> !equality[i] && slack[i] < HELD * scale[i]);
    }
}
