package pilambda.internal.tracing;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.internal.NDArrayEx;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Limits;
import pilambda.internal.numerics.Vectors;

/** One call on an array that depends on the block's input. It is carried out for real, and its result gets a graph. */
final class Operation {
    /** Methods that say nothing of an array's entries, and leave them alone. */
    private static final Set<String> HOUSEKEEPING = Set.of(
            "getShape",
            "size",
            "isScalar",
            "isEmpty",
            "shapeEquals",
            "getDataType",
            "getDevice",
            "getManager",
            "getName",
            "setName",
            "getUid",
            "getSparseFormat",
            "isSparse",
            "isReleased",
            "hasGradient",
            "setRequiresGradient",
            "attach",
            "tempAttach",
            "returnResource",
            "detach",
            "close",
            "getNDArrayInternal",
            "getArray",
            "zerosLike",
            "onesLike",
            "like",
            "toString",
            "toDebugString",
            "equals",
            "hashCode");

    /** Methods that only copy entries. Run on arrays of positions, they show where each entry goes. */
    private static final Set<String> MOVES = Set.of(
            "get",
            "set",
            "reshape",
            "flatten",
            "expandDims",
            "squeeze",
            "transpose",
            "swapAxes",
            "broadcast",
            "concat",
            "stack",
            "split",
            "tile",
            "repeat",
            "flip",
            "diagonal",
            "duplicate",
            "toDevice",
            "gather",
            "take");

    /** Methods that are affine in one array. Run on unit vectors, they show their matrix. */
    private static final Set<String> AFFINE =
            Set.of("convolution", "deconvolution", "avgPool", "globalAvgPool", "pad", "cumSum", "diff");

    private final StandIn receiver;
    private final Method method;
    private final List<@Nullable Object> arguments;

    /** The method's name, or for one that works in place that of its twin. */
    private final String name;

    Operation(StandIn receiver, Method method, List<@Nullable Object> arguments) {
        this.receiver = receiver;
        this.method = method;
        this.arguments = arguments;
        String twin = method.getName().replaceFirst("i$", "");
        name = Arithmetic.rule(twin) != null ? twin : method.getName();
    }

    static boolean concernsEntries(Method method) {
        return !HOUSEKEEPING.contains(method.getName());
    }

    /** Whether DJL writes it in terms of other operations on arrays, which can be traced in its place. */
    static boolean isComposite(Method method) {
        return method.isDefault() && method.getReturnType() == NDArray.class;
    }

    boolean isKnown() {
        return MOVES.contains(name) || AFFINE.contains(name) || (Arithmetic.rule(name) != null && !isComposite(method));
    }

    /** What the method returns. */
    @Nullable
    Object trace(Object proxy) {
        if (!isKnown()) {
            throw name.equals("toByteBuffer")
                    ? new Untraceable(
                            "it hands its input to an array of another manager; make constants with the input's getManager()")
                    : Untraceable.operation(name);
        }
        List<Expr> graphs = MOVES.contains(name) ? moved() : List.of(AFFINE.contains(name) ? probed() : computed());
        Object result = StandIn.run(method, receiver.real, arguments);
        if (result == null || !name.equals(method.getName())) {
            receiver.entries.graph = graphs.get(0);
            return result == null ? null : proxy;
        }
        NDList arrays = arrays(result);
        NDList traced = new NDList(IntStream.range(0, arrays.size())
                .mapToObj(k -> StandIn.array(arrays.get(k), graphs.get(k)))
                .toList());
        return result instanceof NDList ? traced : traced.head();
    }

    private static NDList arrays(Object result) {
        return result instanceof NDList list ? list : new NDList((NDArray) result);
    }

    private static Tensor tensor(NDArray real, @Nullable Expr graph) {
        return new Tensor(
                graph != null ? graph : Expr.constant(numbers(real)),
                Arrays.stream(real.getShape().getShape())
                        .mapToInt(Math::toIntExact)
                        .toArray());
    }

    private static Tensor tensor(NDArray array) {
        return tensor(Tracer.plain(array), StandIn.graph(array));
    }

    private static double[] numbers(NDArray real) {
        return real.toType(DataType.FLOAT64, false).toDoubleArray();
    }

    private Expr computed() {
        Call call = new Call(
                tensor(receiver.array(), receiver.entries.graph),
                arguments.stream()
                        .map(value -> value instanceof NDArray array ? tensor(array) : value)
                        .toList());
        return requireNonNull(Arithmetic.rule(name)).apply(call).entries();
    }

    /** The method's results with some other array for each one that holds data, as opposed to indices. */
    private NDList rerun(Function<Tensor, double[]> entries) {
        NDManager scope = receiver.array().getManager();
        Function<Tensor, NDArray> other = tensor -> scope.create(
                entries.apply(tensor),
                new Shape(Arrays.stream(tensor.shape()).asLongStream().toArray()));
        NDArray target = other.apply(tensor(receiver.array(), receiver.entries.graph));
        List<@Nullable Object> others = new ArrayList<>();
        for (Object value : arguments) {
            if (value instanceof NDList list) {
                others.add(new NDList(
                        list.stream().map(one -> other.apply(tensor(one))).toList()));
            } else if (value instanceof NDArray array && array.getDataType().isFloating()) {
                others.add(other.apply(tensor(array)));
            } else if (StandIn.graph(value) != null) {
                throw Untraceable.operation(name + ", with an index that depends on the input");
            } else {
                others.add(
                        name.equals("set") && value instanceof Number fill
                                ? (Object) entries.apply(Tensor.scalar(fill.doubleValue()))[0]
                                : value);
            }
        }
        Object result =
                StandIn.run(method, receiver.real instanceof NDArrayEx ? target.getNDArrayInternal() : target, others);
        return arrays(result == null ? target : result);
    }

    private List<Expr> moved() {
        List<Expr> sources = new ArrayList<>();
        NDList results = rerun(tensor -> {
            int first = sources.stream().mapToInt(Expr::size).sum();
            sources.add(tensor.entries());
            return Vectors.of(tensor.entries().size(), k -> first + k);
        });
        Expr all = Expr.concat(sources);
        return results.stream()
                .map(result -> all.gather(
                        Arrays.stream(numbers(result)).mapToInt(at -> (int) at).toArray()))
                .toList();
    }

    private Expr probed() {
        Expr input = receiver.entries.graph;
        if (input == null
                || arguments.stream().map(StandIn::graph).anyMatch(graph -> graph != null && !graph.equals(input))) {
            throw Untraceable.operation(name + ", with a weight that depends on the input");
        }
        IntFunction<double[]> response =
                unit -> numbers(rerun(tensor -> tensor.entries().equals(input)
                                ? Vectors.of(input.size(), k -> k == unit ? 1 : 0)
                                : tensor.entries().data())
                        .head());
        double[] offset = response.apply(-1);
        if ((long) offset.length * input.size() > Limits.NETWORK_PARAMETERS) {
            throw Untraceable.operation(name + ", on arrays this large");
        }
        double[][] columns = IntStream.range(0, input.size()).mapToObj(response).toArray(double[][]::new);
        double[] entries = Vectors.of(
                offset.length * input.size(),
                k -> columns[k % input.size()][k / input.size()] - offset[k / input.size()]);
        return Expr.matrix(offset.length, input.size(), entries).product(input).plus(Expr.constant(offset));
    }
}
