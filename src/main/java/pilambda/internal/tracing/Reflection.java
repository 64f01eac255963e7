package pilambda.internal.tracing;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Passes a proxy's call on. */
final class Reflection {
    private Reflection() {}

    /** Calls a method, and throws what that throws. */
    static @Nullable Object call(Method method, Object target, @Nullable Object @Nullable [] arguments) {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
        } catch (IllegalAccessException e) {
            throw new LinkageError("DJL's interfaces are public", e);
        }
    }
}
