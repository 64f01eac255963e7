package pilambda.internal.formula;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Walks over expression graphs. None is recursive, so a sum of any length fits on the stack. */
public final class Graphs {
    /** The degree of anything that is not a polynomial of degree at most 2. */
    public static final int NONLINEAR = 3;

    private Graphs() {}

    /** Every node that the roots need, each after its arguments. */
    public static List<Expr> order(List<Expr> roots) {
        Set<Expr> opened = new HashSet<>();
        Set<Expr> done = new LinkedHashSet<>();
        Deque<Expr> stack = new ArrayDeque<>(roots);
        while (!stack.isEmpty()) {
            Expr node = stack.getFirst();
            if (opened.add(node)) {
                for (int i = node.args().size() - 1; i >= 0; i--) {
                    if (!opened.contains(node.arg(i))) {
                        stack.push(node.arg(i));
                    }
                }
            } else {
                done.add(stack.pop());
            }
        }
        return new ArrayList<>(done);
    }

    /** The nodes of an ordered list that depend on a source, the source included. */
    public static Set<Expr> dependents(List<Expr> order, Expr source) {
        Set<Expr> found = new HashSet<>(List.of(source));
        for (Expr node : order) {
            for (Expr arg : node.args()) {
                if (found.contains(arg)) {
                    found.add(node);
                    break;
                }
            }
        }
        return found;
    }

    public static boolean depends(Expr root, Expr source) {
        return order(List.of(root)).contains(source);
    }

    /** The root with some of its inputs replaced. */
    public static Expr substitute(Expr root, Map<Expr, Expr> replacements) {
        Map<Expr, Expr> copies = new HashMap<>(replacements);
        for (Expr node : order(List.of(root))) {
            if (!copies.containsKey(node)) {
                copies.put(
                        node, node.rebuilt(node.args().stream().map(copies::get).toList()));
            }
        }
        return requireNonNull(copies.get(root));
    }

    /** The root's degree as a polynomial in an input, from its form alone: 0, 1, 2 or {@link #NONLINEAR}. */
    public static int degree(Expr root, Expr input) {
        Map<Expr, Integer> degrees = new HashMap<>();
        for (Expr node : order(List.of(root))) {
            int[] of = node.args().stream()
                    .mapToInt(arg -> degrees.getOrDefault(arg, 0))
                    .toArray();
            int most = Arrays.stream(of).max().orElse(0);
            int degree = switch (node.op()) {
                case INPUT -> node.equals(input) ? 1 : 0;
                case ADD, SUBTRACT, NEGATE, SUM, SLICE, CONCAT, PRODUCT, TRANSPOSED_PRODUCT -> most;
                case MULTIPLY -> of[0] + of[1];
                case DIVIDE -> of[1] == 0 ? most : NONLINEAR;
                case SELECT -> of[0] == 0 ? most : NONLINEAR;
                default -> most == 0 ? 0 : NONLINEAR;
            };
            degrees.put(node, Math.min(degree, NONLINEAR));
        }
        return degrees.getOrDefault(root, 0);
    }
}
