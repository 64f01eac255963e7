package pilambda.internal.formula;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Text;
import pilambda.internal.input.Words;

/** The names that a problem's formulas may use, and the count of what those formulas have built. */
public final class Scope {
    private final Map<String, Term> names = new LinkedHashMap<>();
    private final Map<String, String> excuses = new HashMap<>();
    private final Map<Expr, Expr> squares = new HashMap<>();
    private List<Map<Expr, Expr>> samples = List.of(Map.of());
    private long terms;
    private long cells;

    /** Adds a name, which must be valid and new. */
    public void define(String name, Term value, Node place) {
        if (!Formula.isName(name)) {
            throw place.error(
                    Words.quote(name) + " is not a valid name: use letters, digits and _, and start with a letter"
                            + Text.encodingAdvice(name));
        }
        if (names.putIfAbsent(name, value) != null) {
            throw place.error("the name " + Words.quote(name) + " is already in use");
        }
    }

    /** Says why a name cannot be used yet, in place of calling it unknown. */
    public void excuse(String name, String reason) {
        excuses.put(name, reason);
    }

    /** The value of one of the user's names, or null. */
    @Nullable
    Term find(String name) {
        return names.get(name);
    }

    /** @param hint what to say if the name is unknown, or empty for the nearest known one */
    Term lookUp(String name, Supplier<String> hint) {
        Term known = names.get(name);
        if (known != null) {
            return known;
        }
        if (excuses.containsKey(name)) {
            throw new Term.Mismatch(excuses.get(name));
        }
        if (name.equals("pi") || name.equals("π")) {
            return Term.of(Expr.constant(Math.PI));
        }
        if (!hint.get().isEmpty()) {
            throw new Term.Mismatch("unknown name " + Words.quote(name) + hint.get());
        }
        String stem = name.replaceFirst("\\d{1,9}$", "");
        if (names.containsKey(stem) && names.get(stem).size() > 1) {
            throw new Term.Mismatch("unknown name " + Words.quote(name) + "; did you mean '" + stem + "["
                    + name.substring(stem.length()) + "]'?");
        }
        throw new Term.Mismatch("unknown name " + Words.quote(name) + Words.suggestion(name, names.keySet()));
    }

    /** Gives typical values of the inputs that the names depend on. */
    public void sampleAt(List<Map<Expr, Expr>> values) {
        samples = values;
    }

    /** A graph's values at those, where it has finite ones. */
    public List<double[]> sampled(Expr graph) {
        return (graph.isConstant()
                        ? Stream.of(graph)
                        : samples.stream().map(values -> Graphs.substitute(graph, values)))
                .filter(Expr::isConstant)
                .map(Expr::data)
                .filter(values -> Arrays.stream(values).allMatch(Double::isFinite))
                .toList();
    }

    /** Remembers the square of a root, so that {@code norm(u)^2} is seen to be quadratic. */
    void noteSquare(Expr root, Expr square) {
        squares.put(root, square);
    }

    @Nullable
    Expr squareOf(Expr root) {
        return squares.get(root);
    }

    /** Counts more operations, and their components, against the limits. */
    void count(long operations, long components) {
        terms += operations;
        cells += components;
        if (terms > Limits.FORMULA_TERMS || cells > Limits.FORMULA_CELLS) {
            throw new Term.Mismatch("the formulas exceed the limit of " + Limits.FORMULA_TERMS + " operations, or "
                    + Limits.FORMULA_CELLS + " over all components");
        }
    }
}
