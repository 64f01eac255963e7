package pilambda.internal.export;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.OperatorSetIdProto;
import ai.onnx.proto.OnnxMl.StringStringEntryProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.TensorShapeProto;
import ai.onnx.proto.OnnxMl.TypeProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.formula.Schedule;
import pilambda.internal.input.Build;
import pilambda.internal.input.Json;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.torchscript.TorchCode;

/** The law as an ONNX model of standard operators. Every vector is a tensor of shape (batch, size) or (1, size). */
final class OnnxGraph {
    private static final int OPSET = 15;
    private static final int IR_VERSION = 8;
    private static final int BATCH = -1;

    private final Law law;
    private final Schedule schedule;
    private final GraphProto.Builder top = GraphProto.newBuilder();
    private final Map<Expr, String> names = new HashMap<>();
    private final String zeros;
    private GraphProto.Builder graph = top;
    private int count;

    OnnxGraph(Law law) {
        this.law = law;
        Problem problem = law.problem();
        schedule = law.schedule(law.value(), law.gradient(), law.control());
        top.addInput(info("x", TensorProto.DataType.FLOAT, BATCH, problem.dimension()));
        List<String> parts = new ArrayList<>(List.of("x"));
        Axis clock = problem.layout().clock();
        if (clock != null) {
            top.addInput(info("t", TensorProto.DataType.FLOAT, BATCH));
            parts.add(node(
                    "Unsqueeze",
                    node("Min", node("Max", "t", scalar(clock.low())), scalar(clock.high())),
                    integers(1)));
        }
        if (problem.layout().hasInputs()) {
            top.addInput(info(
                    "inputs",
                    TensorProto.DataType.FLOAT,
                    BATCH,
                    problem.layout().inputs().size()));
            parts.add(1, "inputs");
        }
        names.put(problem.point(), parts.size() == 1 ? "x" : concat(parts, 1));
        zeros = node(
                "ConstantOfShape",
                concat(List.of(node("Slice", node("Shape", "x"), integers(0), integers(1)), integers(1)), 0));
        schedule.steps().forEach(this::emit);
        output("value", node("Squeeze", whole(schedule.outputs().get(0)), integers(1)), BATCH);
        output("lambda", whole(schedule.outputs().get(1)), BATCH, problem.dimension());
        output(
                "control",
                whole(schedule.outputs().get(2)),
                BATCH,
                problem.controls().size());
    }

    byte[] toBytes(String name) {
        ModelProto.Builder model = ModelProto.newBuilder()
                .setIrVersion(IR_VERSION)
                .addOpsetImport(OperatorSetIdProto.newBuilder().setVersion(OPSET))
                .setProducerName("pilambda")
                .setProducerVersion(Build.version())
                .setGraph(top.setName(name));
        law.metadata()
                .entries()
                .forEach((key, fact) -> model.addMetadataProps(StringStringEntryProto.newBuilder()
                        .setKey(key)
                        .setValue(fact.isMapping() || fact.isList() ? Json.write(fact) : fact.text())));
        return model.build().toByteArray();
    }

    private void emit(Expr node) {
        List<String> args = node.op() == Op.LOOP || node.op() == Op.CONCAT
                ? List.of()
                : node.args().stream().map(this::name).toList();
        names.put(
                node,
                switch (node.op()) {
                    case LOOP -> loop(node);
                    case SUM -> node("ReduceSum", args.get(0), integers(1));
                    case PRODUCT ->
                        add(operator("Gemm", args.get(1), args.get(0)).addAttribute(attribute("transB", 1)));
                    case TRANSPOSED_PRODUCT -> node("MatMul", args.get(1), args.get(0));
                    case SLICE ->
                        node(
                                "Slice",
                                args.get(0),
                                integers(node.index()),
                                integers(node.index() + node.size()),
                                integers(1));
                    case CONCAT -> concat(node.args().stream().map(this::whole).toList(), 1);
                    case SELECT -> node("Where", node("Greater", args.get(0), scalar(0)), args.get(1), args.get(2));
                    case ATAN2 -> atan2(args.get(0), args.get(1));
                    case ADD -> node("Add", args);
                    case SUBTRACT -> node("Sub", args);
                    case MULTIPLY -> node("Mul", args);
                    case DIVIDE -> node("Div", args);
                    case NEGATE -> node("Neg", args);
                    case POWER -> node("Pow", args);
                    case MIN -> node("Min", args);
                    case MAX -> node("Max", args);
                    case SIN -> node("Sin", args);
                    case COS -> node("Cos", args);
                    case TAN -> node("Tan", args);
                    case ASIN -> node("Asin", args);
                    case ACOS -> node("Acos", args);
                    case ATAN -> node("Atan", args);
                    case SINH -> node("Sinh", args);
                    case COSH -> node("Cosh", args);
                    case TANH -> node("Tanh", args);
                    case EXP -> node("Exp", args);
                    case LOG -> node("Log", args);
                    case SQRT -> node("Sqrt", args);
                    case ABS -> node("Abs", args);
                    case SIGN -> node("Sign", args);
                    case FLOOR -> node("Floor", args);
                    case SIGMOID -> node("Sigmoid", args);
                    case ERF -> node("Erf", args);
                    case SOFTPLUS -> node("Softplus", args);
                    case INPUT, CONSTANT, EXTERNAL, FROZEN -> throw node.op().unexpected();
                });
    }

    private String atan2(String y, String x) {
        String zero = scalar(0);
        String turn = node("Where", node("Less", y, zero), scalar(-Math.PI), scalar(Math.PI));
        String slope = node("Where", node("Equal", y, zero), zero, node("Div", y, x));
        return node("Add", node("Atan", slope), node("Where", node("Less", x, zero), turn, zero));
    }

    private String loop(Expr loop) {
        String first = whole(loop.arg(0));
        String state = "state" + count++;
        names.put(loop.arg(1), state);
        graph = GraphProto.newBuilder()
                .setName(state + "_step")
                .addInput(info(state + "_turn", TensorProto.DataType.INT64))
                .addInput(info(state + "_on", TensorProto.DataType.BOOL))
                .addInput(info(state, TensorProto.DataType.FLOAT, BATCH, loop.size()));
        schedule.body(loop).forEach(this::emit);
        String on = node("Identity", state + "_on");
        String next = whole(loop.arg(2));
        graph.addOutput(info(on, TensorProto.DataType.BOOL))
                .addOutput(info(next, TensorProto.DataType.FLOAT, BATCH, loop.size()));
        AttributeProto.Builder body = AttributeProto.newBuilder()
                .setName("body")
                .setType(AttributeProto.AttributeType.GRAPH)
                .setG(graph);
        graph = top;
        // The standard lets the condition be left out, but TensorRT does not.
        String always = constant(tensor(TensorProto.DataType.BOOL).addInt32Data(1));
        return add(
                operator("Loop", constant(tensor(TensorProto.DataType.INT64).addInt64Data(loop.index())), always, first)
                        .addAttribute(body));
    }

    private String name(Expr node) {
        return names.computeIfAbsent(node, constant -> {
            TensorProto.Builder tensor = tensor(TensorProto.DataType.FLOAT, TorchCode.shape(constant));
            Arrays.stream(constant.data()).forEach(value -> tensor.addFloatData((float) value));
            return constant(tensor);
        });
    }

    /** The node with its batch axis at full length. */
    private String whole(Expr node) {
        return node("Add", name(node), zeros);
    }

    private String concat(List<String> parts, int axis) {
        return add(operator("Concat", parts.toArray(String[]::new)).addAttribute(attribute("axis", axis)));
    }

    private void output(String name, String source, int... shape) {
        top.addNode(operator("Identity", source).addOutput(name))
                .addOutput(info(name, TensorProto.DataType.FLOAT, shape));
    }

    private String node(String type, List<String> inputs) {
        return node(type, inputs.toArray(String[]::new));
    }

    private String node(String type, String... inputs) {
        return add(operator(type, inputs));
    }

    private String add(NodeProto.Builder node) {
        String name = "n" + count++;
        graph.addNode(node.addOutput(name));
        return name;
    }

    private String scalar(double value) {
        return constant(tensor(TensorProto.DataType.FLOAT).addFloatData((float) value));
    }

    private String integers(int value) {
        return constant(tensor(TensorProto.DataType.INT64, 1).addInt64Data(value));
    }

    private String constant(TensorProto.Builder tensor) {
        String name = "c" + count++;
        top.addInitializer(tensor.setName(name));
        return name;
    }

    private static NodeProto.Builder operator(String type, String... inputs) {
        return NodeProto.newBuilder().setOpType(type).addAllInput(List.of(inputs));
    }

    private static AttributeProto.Builder attribute(String name, int value) {
        return AttributeProto.newBuilder()
                .setName(name)
                .setType(AttributeProto.AttributeType.INT)
                .setI(value);
    }

    private static TensorProto.Builder tensor(TensorProto.DataType type, long... shape) {
        return TensorProto.newBuilder()
                .setDataType(type.getNumber())
                .addAllDims(Arrays.stream(shape).boxed().toList());
    }

    private static ValueInfoProto.Builder info(String name, TensorProto.DataType type, int... sizes) {
        TensorShapeProto.Builder shape = TensorShapeProto.newBuilder();
        for (int size : sizes) {
            shape.addDim(
                    size == BATCH
                            ? TensorShapeProto.Dimension.newBuilder().setDimParam("batch")
                            : TensorShapeProto.Dimension.newBuilder().setDimValue(size));
        }
        return ValueInfoProto.newBuilder()
                .setName(name)
                .setType(TypeProto.newBuilder()
                        .setTensorType(TypeProto.Tensor.newBuilder()
                                .setElemType(type.getNumber())
                                .setShape(shape)));
    }
}
