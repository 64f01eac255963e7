package pilambda.internal.tracing;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDResource;
import ai.djl.ndarray.internal.NDArrayEx;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;

/**
 * The handler of a proxy round one of DJL's arrays, their {@code NDArrayEx}, or a manager. All that such a proxy returns
 * is a proxy again, so that a block meets no plain array: one as the receiver of an operation would lose the trace.
 */
final class StandIn implements InvocationHandler {
    /** What is known of an array's entries. An array shares it with its {@code NDArrayEx}. */
    static final class Entries {
        /** Null while they do not depend on the block's input. */
        @Nullable
        Expr graph;
    }

    final Object real;
    final Entries entries;

    private StandIn(Object real, Entries entries) {
        this.real = real;
        this.entries = entries;
    }

    /** The handler of a proxy, or null for anything else. */
    static @Nullable StandIn of(@Nullable Object value) {
        return value != null
                        && Proxy.isProxyClass(value.getClass())
                        && Proxy.getInvocationHandler(value) instanceof StandIn handler
                ? handler
                : null;
    }

    static <T> T proxy(Class<T> type, Object real, Entries entries) {
        return type.cast(
                Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, new StandIn(real, entries)));
    }

    static NDArray array(NDArray real, @Nullable Expr graph) {
        Entries entries = new Entries();
        entries.graph = graph;
        return proxy(NDArray.class, real, entries);
    }

    /** The graph of an array that depends on the input, and null for anything else. */
    static @Nullable Expr graph(@Nullable Object value) {
        StandIn handler = of(value);
        return handler == null ? null : handler.entries.graph;
    }

    /** A value with what lies behind each proxy in it. */
    static @Nullable Object unwrapped(@Nullable Object value) {
        StandIn handler = of(value);
        if (handler != null) {
            return handler.real;
        }
        if (value instanceof NDList list) {
            return new NDList(list.stream().map(Tracer::plain).toList());
        }
        return value instanceof NDResource[] all
                ? Arrays.stream(all).map(StandIn::unwrapped).toArray(NDResource[]::new)
                : value;
    }

    /** The array that this stands for, or whose operations it offers. */
    NDArray array() {
        return real instanceof NDArrayEx internal ? internal.getArray() : (NDArray) real;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given) throws Throwable {
        List<@Nullable Object> arguments = given == null ? List.of() : Arrays.asList(given);
        if (real instanceof NDManager
                || !Operation.concernsEntries(method)
                || !(entries.graph != null || arguments.stream().anyMatch(StandIn::varies))) {
            return wrapped(run(method, real, arguments));
        }
        Operation operation = new Operation(this, method, arguments);
        return operation.isKnown() || !Operation.isComposite(method)
                ? operation.trace(proxy)
                : InvocationHandler.invokeDefault(proxy, method, given);
    }

    private static boolean varies(@Nullable Object value) {
        return value instanceof NDList list ? list.stream().anyMatch(StandIn::varies) : graph(value) != null;
    }

    /** Calls a method on a real object, with real arguments. */
    static @Nullable Object run(Method method, Object target, List<@Nullable Object> arguments) {
        return Reflection.call(
                method, target, arguments.stream().map(StandIn::unwrapped).toArray());
    }

    private @Nullable Object wrapped(@Nullable Object result) {
        if (result instanceof NDArrayEx internal) {
            return proxy(NDArrayEx.class, internal, entries);
        }
        if (result instanceof NDArray array) {
            boolean same = !(real instanceof NDManager) && array.getUid().equals(array().getUid());
            return proxy(NDArray.class, array, same ? entries : new Entries());
        }
        if (result instanceof NDList list) {
            return new NDList(list.stream().map(one -> array(one, null)).toList());
        }
        return result instanceof NDManager manager ? Tracer.watching(manager) : result;
    }
}
