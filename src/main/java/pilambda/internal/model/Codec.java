package pilambda.internal.model;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.config.SettingsReader;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.Frame;
import pilambda.internal.controller.Network;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.Node;
import pilambda.internal.problem.Equilibrium;
import pilambda.internal.problem.Lqr;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Structure;
import pilambda.internal.problem.Survey;
import pilambda.internal.problem.Units;
import pilambda.internal.problem.Vectors;
import pilambda.internal.training.Iterate;
import pilambda.internal.training.Iteration;

/** The stored form of a plant's analysis, a network and a history. */
final class Codec {
    private Codec() {}

    static Node analysis(Plant plant) {
        Units units = plant.units();
        Structure structure = plant.structure();
        Survey survey = plant.survey();
        return Node.mapping(
                "units",
                Node.mapping(
                        "state",
                        units.state(),
                        "control",
                        units.control(),
                        "rest",
                        units.rest(),
                        "rate",
                        units.rate(),
                        "cost",
                        units.cost(),
                        "least_cost",
                        units.leastCost()),
                "degree",
                structure.degree(),
                "coupled",
                structure.coupled(),
                "convex",
                structure.convex(),
                "flat",
                Vectors.of(structure.flat().length, j -> structure.flat()[j] ? 1 : 0),
                "equilibria",
                survey.equilibria().stream().map(Codec::equilibrium).toList(),
                "attracting",
                survey.attracting(),
                "offset",
                survey.offset(),
                "time",
                survey.time(),
                "duration",
                survey.duration(),
                "fastest",
                survey.fastest());
    }

    static Plant plant(Node node, Problem problem) {
        int d = problem.dimension();
        int p = problem.controls().size();
        Node sizes = node.get("units");
        Units units = new Units(
                sizes.get("state").numbers(d),
                sizes.get("control").numbers(p),
                sizes.get("rest").numbers(p),
                sizes.get("rate").numbers(d),
                positive(sizes.get("cost")),
                sizes.get("least_cost").number());
        double[] marks = node.get("flat").numbers(p);
        boolean[] flat = new boolean[p];
        IntStream.range(0, p).forEach(j -> flat[j] = marks[j] > 0);
        Structure structure = new Structure(
                node.get("degree").whole(1, Graphs.NONLINEAR),
                node.require("coupled").flag(false),
                node.require("convex").flag(false),
                flat);
        List<Equilibrium> equilibria = node.get("equilibria").items().stream()
                .map(item -> equilibrium(item, d, p))
                .toList();
        if (equilibria.stream().map(at -> at.lqr() == null).distinct().count() > 1) {
            throw node.error("the equilibria are not of one kind");
        }
        boolean attracting = node.require("attracting").flag(false) && !equilibria.isEmpty();
        return new Plant(
                problem,
                units,
                structure,
                new Survey(
                        equilibria,
                        attracting,
                        node.get("offset").number(),
                        positive(node.get("time")),
                        positive(node.get("duration")),
                        node.get("fastest").number()));
    }

    private static double positive(Node node) {
        return node.number(Double.MIN_VALUE, Double.MAX_VALUE);
    }

    private static Node equilibrium(Equilibrium at) {
        Lqr lqr = at.lqr();
        return Node.mapping(
                "state",
                at.state(),
                "control",
                at.control(),
                "costate",
                at.costate(),
                "value",
                at.value(),
                "metric",
                packed(at.metric()),
                "lqr",
                lqr == null
                        ? null
                        : Node.mapping(
                                "matrix",
                                packed(lqr.matrix()),
                                "gain",
                                packed(lqr.gain()),
                                "slowest",
                                lqr.slowest(),
                                "fastest",
                                lqr.fastest(),
                                "exact",
                                lqr.exact()));
    }

    private static Equilibrium equilibrium(Node node, int d, int p) {
        Node stored = node.get("lqr");
        Lqr lqr = !stored.isPresent()
                ? null
                : new Lqr(
                        unpacked(stored.get("matrix"), d * d),
                        unpacked(stored.get("gain"), p * d),
                        stored.get("slowest").number(),
                        stored.get("fastest").number(),
                        stored.get("exact").flag(false));
        return new Equilibrium(
                node.get("state").numbers(d),
                node.get("control").numbers(p),
                node.get("costate").numbers(d),
                node.get("value").number(),
                unpacked(node.get("metric"), d, d * d),
                lqr);
    }

    static Node iterate(Iterate iterate) {
        Network network = iterate.network();
        Frame frame = network.frame();
        return Node.mapping(
                "architecture",
                SettingsReader.section(network.architecture()),
                "riccati",
                network.riccati(),
                "centre",
                frame.centre(),
                "scale",
                frame.scale(),
                "value_scale",
                frame.valueScale(),
                "value_offset",
                frame.valueOffset(),
                "weights",
                packed(iterate.weights()));
    }

    /** @param trained whether the weights must be there */
    static Iterate iterate(Node node, Plant plant, boolean trained) {
        int size = plant.problem().pointSize();
        Frame frame = new Frame(
                node.get("centre").numbers(size),
                node.get("scale").numbers(size),
                node.get("value_scale").number(),
                node.get("value_offset").number());
        Architecture architecture =
                SettingsReader.architecture(node.require("architecture")).sizedFor(plant.problem());
        Network network =
                new Network(plant, architecture, frame, node.require("riccati").flag(false));
        if (architecture.type() == Architecture.Type.CUSTOM) {
            return new Iterate(network, unpacked(node.get("weights")));
        }
        int count = network.layout().count();
        return new Iterate(network, unpacked(node.get("weights"), count, trained ? count : 0));
    }

    static Node history(List<Iteration> history) {
        return Node.of(history.stream().map(Iteration::toArray).toList(), "");
    }

    static List<Iteration> history(Node node) {
        return node.items().stream()
                .map(row -> Iteration.of(sized(row.numbers(), row, Iteration.COLUMNS.size())))
                .toList();
    }

    /** Little-endian doubles in Base64. */
    static String packed(double[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asDoubleBuffer().put(values);
        return Base64.getEncoder().encodeToString(bytes.array());
    }

    /** @param sizes the lengths allowed; none allows any */
    static double[] unpacked(Node node, int... sizes) {
        String text = node.text();
        byte[] bytes;
        try {
            bytes = Base64.getDecoder().decode(text);
        } catch (IllegalArgumentException e) {
            throw node.error("not valid Base64");
        }
        double[] values = new double[bytes.length / Double.BYTES];
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(values);
        return sized(values, node, sizes);
    }

    static double[] sized(double[] values, Node place, int... sizes) {
        if (sizes.length > 0 && Arrays.stream(sizes).noneMatch(size -> size == values.length)) {
            throw place.error("expected " + sizes[0] + " numbers, but found " + values.length);
        }
        return values;
    }
}
