package pilambda.internal.tracing;

import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A manager that draws its random arrays from a generator of ours. The engine's is shared by the whole JVM, so runs in
 * parallel would disturb each other. With this one, a block's own initialisers give one result for one seed.
 */
public final class SeededManager implements InvocationHandler {
    /** DJL cuts a truncated normal at this many standard deviations. */
    private static final double TRUNCATION = 2;

    private final NDManager real;
    private final SplittableRandom random;

    private SeededManager(NDManager real, SplittableRandom random) {
        this.real = real;
        this.random = random;
    }

    public static NDManager of(NDManager real, SplittableRandom random) {
        return (NDManager) Proxy.newProxyInstance(
                NDManager.class.getClassLoader(), new Class<?>[] {NDManager.class}, new SeededManager(real, random));
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given) {
        List<@Nullable Object> arguments = given == null ? List.of() : Arrays.asList(given);
        DoubleSupplier draw = distribution(
                method.getName(),
                arguments.stream()
                        .filter(Number.class::isInstance)
                        .map(Number.class::cast)
                        .mapToDouble(Number::doubleValue)
                        .toArray());
        if (draw == null) {
            return Reflection.call(method, real, given);
        }
        Shape shape = first(arguments, Shape.class).orElseThrow();
        return real.create(DoubleStream.generate(draw).limit(shape.size()).toArray(), shape)
                .toType(first(arguments, DataType.class).orElse(DataType.FLOAT32), false);
    }

    private static <T> Optional<T> first(List<@Nullable Object> arguments, Class<T> type) {
        return arguments.stream().filter(type::isInstance).map(type::cast).findFirst();
    }

    /** @param numbers the bounds, or the mean and the standard deviation; none for a standard normal */
    private @Nullable DoubleSupplier distribution(String method, double[] numbers) {
        double first = numbers.length == 2 ? numbers[0] : 0;
        double second = numbers.length == 2 ? numbers[1] : 1;
        return switch (method) {
            case "randomUniform" -> () -> first < second ? random.nextDouble(first, second) : first;
            case "randomInteger" -> () -> (double) random.nextLong((long) first, (long) second);
            case "randomNormal" -> () -> first + second * random.nextGaussian();
            case "truncatedNormal" -> () -> first + second * truncated();
            default -> null;
        };
    }

    private double truncated() {
        return DoubleStream.generate(random::nextGaussian)
                .filter(value -> Math.abs(value) < TRUNCATION)
                .findFirst()
                .orElseThrow();
    }
}
