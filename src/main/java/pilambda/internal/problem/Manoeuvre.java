package pilambda.internal.problem;

import java.util.List;
import java.util.stream.Stream;

/**
 * What a problem says of one run from a known start to a given end.
 *
 * @param start the states and the inputs, with NaN for each that is not given
 * @param equalities the comparisons of {@code final} with {@code ==}, whose excesses must be 0 at the end
 * @param inequalities the others
 * @param free whether the end time is chosen too
 * @param period how long each control is held; 0 if it may change at any time
 * @param ranged whether every state has a range of the user's. One that has none is given a range about its start.
 */
public record Manoeuvre(
        double[] start, Conditions equalities, Conditions inequalities, boolean free, double period, boolean ranged) {
    /** All of {@code final}, with the equalities first. */
    public Conditions atEnd() {
        return new Conditions(
                Stream.concat(equalities.excesses().stream(), inequalities.excesses().stream())
                        .toList(),
                Stream.concat(equalities.texts().stream(), inequalities.texts().stream())
                        .toList());
    }

    public boolean hasStart() {
        return !Double.isNaN(start[0]);
    }

    public boolean hasFinal() {
        return !equalities.isEmpty() || !inequalities.isEmpty();
    }

    /** What this asks for that only a single trajectory can have so far, and no trained controller. It is empty if there is nothing. */
    public List<String> untrainable() {
        return Stream.of(
                        hasFinal() ? "'final'" : "",
                        free ? "'horizon: free'" : "",
                        period > 0 ? "'period'" : "",
                        ranged ? "" : "a state with no 'range'")
                .filter(text -> !text.isEmpty())
                .toList();
    }
}
