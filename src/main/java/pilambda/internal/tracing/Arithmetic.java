package pilambda.internal.tracing;

import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;

/** DJL's operations that compute, as graphs. Those that only move entries about are in {@link Operation}. */
final class Arithmetic {
    /** The constants of Klambauer and others (2017). */
    private static final double SELU_SCALE = 1.0507009873554805;

    private static final double SELU_ALPHA = 1.6732632423543772;

    private static final Map<String, Function<Call, Tensor>> RULES = new HashMap<>();

    static {
        addFunctions();
        addActivations();
        addOperators();
        addComparisons();
        addReductions();
        addLayers();
    }

    private Arithmetic() {}

    /** The rule for a method, or null if there is none. Its result has the right entries, but perhaps more axes of length 1. */
    static @Nullable Function<Call, Tensor> rule(String method) {
        return RULES.get(method);
    }

    private static void unary(String method, UnaryOperator<Expr> function) {
        RULES.put(method, call -> call.receiver().map(function));
    }

    private static void binary(String method, BinaryOperator<Expr> function) {
        RULES.put(method, call -> call.receiver().with(call.tensor(0), function));
    }

    private static void addFunctions() {
        for (Op op : List.of(
                Op.SIN,
                Op.COS,
                Op.TAN,
                Op.ASIN,
                Op.ACOS,
                Op.ATAN,
                Op.SINH,
                Op.COSH,
                Op.TANH,
                Op.EXP,
                Op.LOG,
                Op.SQRT,
                Op.ABS,
                Op.SIGN,
                Op.FLOOR,
                Op.SIGMOID,
                Op.ERF)) {
            unary(op.spelling(), x -> x.apply(op));
        }
        unary("neg", Expr::negate);
        unary("square", Expr::square);
        unary("ceil", x -> x.negate().apply(Op.FLOOR).negate());
        unary("log2", x -> x.apply(Op.LOG).times(1 / Math.log(2)));
        unary("log10", x -> x.apply(Op.LOG).times(1 / Math.log(10)));
        unary("toDegrees", x -> x.times(Math.toDegrees(1)));
        unary("toRadians", x -> x.times(Math.toRadians(1)));
    }

    private static void addActivations() {
        unary("relu", x -> x.ifPositive(x, Expr.ZERO));
        unary("softPlus", x -> x.apply(Op.SOFTPLUS));
        unary("softSign", x -> x.divide(x.abs().plus(1)));
        unary(
                "gelu",
                x -> x.times(0.5).times(x.times(Math.sqrt(0.5)).apply(Op.ERF).plus(1)));
        unary("selu", x -> elu(x, Expr.constant(SELU_ALPHA)).times(SELU_SCALE));
        binary("elu", Arithmetic::elu);
        binary("leakyRelu", (x, slope) -> x.ifPositive(x, x.times(slope)));
    }

    /** The exponential never sees a positive number, so it cannot overflow in the branch that is not taken. */
    private static Expr elu(Expr x, Expr alpha) {
        return x.ifPositive(x, alpha.times(x.min(Expr.ZERO).apply(Op.EXP).plus(-1)));
    }

    private static void addOperators() {
        binary("add", Expr::plus);
        binary("sub", Expr::minus);
        binary("mul", Expr::times);
        binary("div", Expr::divide);
        binary("pow", Expr::power);
        binary("maximum", Expr::max);
        binary("minimum", Expr::min);
        binary("atan2", (y, x) -> Expr.of(Op.ATAN2, y, x));
        binary("mod", (x, period) -> x.minus(period.times(x.divide(period).apply(Op.FLOOR))));
        RULES.put(
                "clip",
                call -> call.receiver()
                        .map(x ->
                                x.clip(call.tensor(0).entries(), call.tensor(1).entries())));
        for (String product : List.of("matMul", "batchMatMul", "batchDot", "dot")) {
            RULES.put(product, call -> call.receiver().matMul(call.tensor(0)));
        }
    }

    /** Truth is 1, and falsehood 0. */
    private static void addComparisons() {
        binary("gt", (a, b) -> a.minus(b).ifPositive(Expr.ONE, Expr.ZERO));
        binary("lt", (a, b) -> b.minus(a).ifPositive(Expr.ONE, Expr.ZERO));
        binary("gte", (a, b) -> b.minus(a).ifPositive(Expr.ZERO, Expr.ONE));
        binary("lte", (a, b) -> a.minus(b).ifPositive(Expr.ZERO, Expr.ONE));
        binary("logicalAnd", Expr::times);
        binary("logicalOr", Expr::max);
        unary("logicalNot", Expr.ONE::minus);
        RULES.put(
                "where",
                call -> Tensor.combine(
                        List.of(call.tensor(0), call.receiver(), call.tensor(1)),
                        all -> all.get(0).ifPositive(all.get(1), all.get(2))));
        RULES.put("toType", call -> {
            if (!call.get(0, DataType.class).isFloating()) {
                throw Untraceable.operation("toType(" + call.get(0, DataType.class) + ")");
            }
            return call.receiver();
        });
    }

    private static void addReductions() {
        Map.of("sum", Op.ADD, "prod", Op.MULTIPLY, "max", Op.MAX, "min", Op.MIN)
                .forEach((method, op) ->
                        RULES.put(method, call -> call.receiver().reduce(call.axes(), op)));
        RULES.put("mean", call -> call.receiver().mean(call.axes()));
        RULES.put(
                "norm", call -> norm(call.receiver(), call.arguments().size() == 3 ? call.number(0) : 2, call.axes()));
        RULES.put(
                "normalize",
                call -> call.receiver()
                        .with(
                                norm(call.receiver(), call.number(0), new int[] {(int) call.number(1)}),
                                (x, size) -> x.divide(size.max(call.tensor(2).entries()))));
        RULES.put("logSoftmax", Arithmetic::logSoftmax);
        RULES.put("softmax", call -> logSoftmax(call).map(x -> x.apply(Op.EXP)));
    }

    private static Tensor norm(Tensor x, double order, int[] axes) {
        return x.map(entries -> entries.abs().power(Expr.constant(order)))
                .reduce(axes, Op.ADD)
                .map(sum -> sum.power(Expr.constant(1 / order)));
    }

    private static Tensor logSoftmax(Call call) {
        int[] axis = {(int) call.number(0)};
        Tensor shifted = call.receiver().with(call.receiver().reduce(axis, Op.MAX), Expr::minus);
        return shifted.with(
                shifted.map(x -> x.apply(Op.EXP)).reduce(axis, Op.ADD), (x, sum) -> x.minus(sum.apply(Op.LOG)));
    }

    private static void addLayers() {
        RULES.put("linear", Arithmetic::linear);
        RULES.put("layerNorm", Arithmetic::layerNorm);
        RULES.put("batchNorm", Arithmetic::batchNorm);
        RULES.put("dropout", call -> call.tensor(0));
    }

    /** Its arguments are the input, the weight and perhaps a bias. */
    private static Tensor linear(Call call) {
        Tensor input = call.tensor(0);
        Tensor weight = call.tensor(1);
        if (!weight.isMatrix()) {
            throw Untraceable.operation("linear, with a weight that depends on the input");
        }
        Tensor product = input.eachRow(weight.matrix()::product);
        return call.has(2) ? product.with(call.tensor(2), Expr::plus) : product;
    }

    /** Its arguments are the input, the shape of its last axes, γ, β and ε. */
    private static Tensor layerNorm(Call call) {
        int[] axes = IntStream.range(-call.get(1, Shape.class).dimension(), 0).toArray();
        Tensor centred = call.tensor(0).with(call.tensor(0).mean(axes), Expr::minus);
        Tensor gain = centred.map(Expr::square).mean(axes).map(variance -> inverseSpread(variance, call.number(4)));
        return centred.with(gain, Expr::times).with(call.tensor(2), Expr::times).with(call.tensor(3), Expr::plus);
    }

    /** Its arguments are the input, the running mean and variance, γ, β, the axis, the momentum and ε. */
    private static Tensor batchNorm(Call call) {
        Tensor input = call.tensor(0);
        int[] channels = new int[input.rank() - Math.floorMod((int) call.number(5), input.rank())];
        Arrays.fill(channels, 1);
        channels[0] = call.tensor(1).entries().size();
        Expr gain = call.tensor(3).entries().times(inverseSpread(call.tensor(2).entries(), call.number(7)));
        Expr shift = call.tensor(4).entries().minus(gain.times(call.tensor(1).entries()));
        return input.with(new Tensor(gain, channels), Expr::times).with(new Tensor(shift, channels), Expr::plus);
    }

    private static Expr inverseSpread(Expr variance, double epsilon) {
        return Expr.ONE.divide(variance.plus(epsilon).apply(Op.SQRT));
    }
}
