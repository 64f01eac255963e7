package pilambda.internal.tracing;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A call of a method of {@code NDArray} or {@code NDArrayEx}.
 *
 * @param arguments with a {@link Tensor} in place of each array
 */
record Call(Tensor receiver, List<@Nullable Object> arguments) {
    boolean has(int position) {
        return position < arguments.size() && arguments.get(position) != null;
    }

    /** An array or a number. */
    Tensor tensor(int position) {
        return arguments.get(position) instanceof Tensor tensor ? tensor : Tensor.scalar(number(position));
    }

    double number(int position) {
        return get(position, Number.class).doubleValue();
    }

    <T> T get(int position, Class<T> type) {
        return type.cast(requireNonNull(arguments.get(position)));
    }

    /** The axes that a reduction names; none if it is over all. */
    int[] axes() {
        return arguments.stream()
                .filter(int[].class::isInstance)
                .map(int[].class::cast)
                .findFirst()
                .orElse(new int[0]);
    }
}
