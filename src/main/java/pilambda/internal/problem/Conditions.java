package pilambda.internal.problem;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Words;

/**
 * Comparisons that must all hold.
 *
 * @param excesses vectors that are at most 0 where they hold
 * @param texts for each component, the comparison as the user wrote it
 */
public record Conditions(List<Expr> excesses, List<String> texts) {
    public static final Conditions NONE = new Conditions(List.of(), List.of());

    public boolean isEmpty() {
        return texts.isEmpty();
    }

    public int size() {
        return texts.size();
    }

    /** All components as one vector. If there are none it is −1, a single condition that always holds. */
    public Expr excess() {
        return isEmpty() ? Expr.constant(-1) : Expr.concat(excesses);
    }

    Conditions mapped(UnaryOperator<Expr> change) {
        return new Conditions(excesses.stream().map(change).toList(), texts);
    }

    /** The texts of some components, each once, in quotes. */
    public String quoted(IntPredicate chosen) {
        return Words.shortList(IntStream.range(0, size())
                .filter(chosen)
                .mapToObj(texts::get)
                .distinct()
                .map(Words::quote)
                .toList());
    }
}
