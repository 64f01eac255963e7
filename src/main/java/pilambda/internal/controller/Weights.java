package pilambda.internal.controller;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Limits;
import pilambda.internal.numerics.Vectors;

/** Hands a network's description its parameters, in order: as constants for a frozen network, or else as inputs. */
public final class Weights {
    /** A parameter: a matrix, or a vector if {@code columns} is 0. Each entry starts at mean + spread·U(−1, 1). */
    public record Slot(String name, Expr node, IntToDoubleFunction mean, double spread) {}

    private final double @Nullable [] values;
    private final List<Slot> slots = new ArrayList<>();
    private int used;

    /** @param values all the parameters one after another, or null to get inputs */
    public Weights(double @Nullable [] values) {
        this.values = values;
    }

    Expr matrix(String name, int rows, int columns, double mean, double spread) {
        return matrix(name, rows, columns, unused -> mean, spread);
    }

    Expr matrix(String name, int rows, int columns, IntToDoubleFunction mean, double spread) {
        int size = rows * Math.max(columns, 1);
        if ((long) used + size > Limits.NETWORK_PARAMETERS) {
            throw new InputException("the network has more parameters than the limit of " + Limits.NETWORK_PARAMETERS);
        }
        Expr node = values == null
                ? Expr.matrixInput(rows, columns)
                : Expr.matrix(rows, columns, Arrays.copyOfRange(values, used, used + size));
        slots.add(new Slot(name, node, mean, spread));
        used += size;
        return node;
    }

    Expr vector(String name, int size, double spread) {
        return matrix(name, size, 0, 0, spread);
    }

    public List<Slot> slots() {
        return slots;
    }

    public int count() {
        return used;
    }

    public double[] draw(SplittableRandom random) {
        return Vectors.join(slots.stream()
                .map(slot -> Vectors.of(
                        slot.node().size(),
                        k -> slot.mean().applyAsDouble(k) + slot.spread() * random.nextDouble(-1, 1)))
                .toArray(double[][]::new));
    }
}
