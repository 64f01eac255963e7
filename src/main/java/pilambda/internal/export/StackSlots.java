package pilambda.internal.export;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.formula.Schedule;

/** Lets vectors of one size share an array where their lives do not overlap, which keeps the stack of a C function small. */
final class StackSlots {
    private final Map<Expr, Expr> owners = new HashMap<>();
    private final Map<Expr, Integer> lastUses = new HashMap<>();
    private final Predicate<Expr> fused;

    /** @param fused whether a node is written into its user's statement */
    StackSlots(Schedule schedule, Predicate<Expr> fused) {
        this.fused = fused;
        List<Expr> steps = schedule.steps().stream().filter(fused.negate()).toList();
        for (int k = 0; k < steps.size(); k++) {
            int step = k;
            Expr node = steps.get(k);
            // Whatever a loop reads lives as long as the loop, and what it makes has arrays of its own.
            Stream.concat(Stream.of(node), node.op() == Op.LOOP ? schedule.body(node).stream() : Stream.of())
                    .flatMap(this::read)
                    .forEach(used -> lastUses.put(used, step));
        }
        schedule.outputs().forEach(output -> lastUses.put(output, steps.size()));
        Map<Integer, Deque<Expr>> free = new HashMap<>();
        for (int k = 0; k < steps.size(); k++) {
            int step = k;
            Expr node = steps.get(k);
            Deque<Expr> spare = free.computeIfAbsent(node.size(), size -> new ArrayDeque<>());
            owners.put(node, node.size() == 1 || spare.isEmpty() ? node : spare.pop());
            read(node)
                    .distinct()
                    .filter(used -> owners.containsKey(used) && lastUses.getOrDefault(used, -1) == step)
                    .forEach(used -> requireNonNull(free.get(used.size())).push(owner(used)));
        }
    }

    private Stream<Expr> read(Expr node) {
        return node.args().stream().flatMap(arg -> fused.test(arg) ? read(arg) : Stream.of(arg));
    }

    /** The first node to have the array that holds this one. */
    Expr owner(Expr node) {
        return owners.getOrDefault(node, node);
    }
}
