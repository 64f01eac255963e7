package pilambda.internal.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import pilambda.internal.input.Words;
import pilambda.internal.network.Script;
import pilambda.internal.network.ValueBlock;

/**
 * SOAP (Vyas and others, 2024): Adam in the eigenbases of GGᵀ and GᵀG, for each layer's gradient G with its bias as one
 * more column. That is a Kronecker-factored curvature, which carries over from one policy iteration to the next.
 */
final class Soap extends Descent {
    private static final double FIRST = 0.9;
    private static final double SECOND = 0.99;
    private static final int REFRESH_STEPS = 30;

    /** A side longer than this is left unrotated, since its eigenvectors would cost more than they save. */
    private static final int LONGEST_SIDE = 1100;

    private final Script step;
    private final Script refresh;

    /** Where a layer lies in the flat vector. */
    private record Layer(int index, long offset, long rows, long columns, boolean biased) {
        long width() {
            return columns + (biased ? 1 : 0);
        }

        /** Fills in # for the index, and the layer's gradient as {@code g#}. */
        String code(String statements) {
            String weight = Words.format(
                    "torch.view(torch.narrow(g, 0, %d, %d), [%d, %d])", offset, rows * columns, rows, columns);
            String whole = biased
                    ? Words.format(
                            "torch.cat([%s, torch.view(torch.narrow(g, 0, %d, %d), [-1, 1])], 1)",
                            weight, offset + rows * columns, rows)
                    : weight;
            String kept = statements
                    .lines()
                    .filter(line -> (rows <= LONGEST_SIDE || !line.contains("left"))
                            && (width() <= LONGEST_SIDE || !line.contains("right")))
                    .collect(Collectors.joining("\n"));
            return ("g# = " + whole + "\n" + kept + "\n").replace("#", String.valueOf(index));
        }
    }

    Soap(ValueBlock block) {
        super(block, FIRST, SECOND);
        List<String> names = new ArrayList<>(List.of("gradient", "weights", "rate"));
        // One outlying batch must not swamp the moments, so the gradient's norm is capped.
        String clean =
                "finite = torch.nan_to_num(gradient, 0., 0., 0.)\ng = torch.div(finite, torch.clamp_min(torch.norm(finite), 1.))\n";
        StringBuilder stepping = new StringBuilder(clean);
        StringBuilder refreshing = new StringBuilder(clean);
        List<String> moves = new ArrayList<>();
        for (Layer layer : layers(block.parameters())) {
            long left = layer.rows() <= LONGEST_SIDE ? layer.rows() : 1;
            long right = layer.width() <= LONGEST_SIDE ? layer.width() : 1;
            Stream.of("mean", "square", "left", "leftBasis", "right", "rightBasis")
                    .forEach(name -> names.add(name + layer.index()));
            for (long[] shape : new long[][] {{layer.rows(), layer.width()}, {left, left}, {right, right}}) {
                allocate(shape);
                allocate(shape);
            }
            stepping.append(layer.code(Words.format("""
                    _a# = torch.addmm_(left#, g#, torch.t(g#), beta=%2$s, alpha=%3$s)
                    _b# = torch.addmm_(right#, torch.t(g#), g#, beta=%2$s, alpha=%3$s)
                    g# = torch.mm(torch.t(leftBasis#), g#)
                    g# = torch.mm(g#, rightBasis#)
                    _c# = torch.lerp_(mean#, g#, %1$s)
                    _d# = torch.lerp_(square#, torch.mul(g#, g#), %3$s)
                    move# = torch.div(mean#, torch.add_(torch.sqrt(square#), 1e-10))
                    move# = torch.mm(leftBasis#, move#)
                    move# = torch.mm(move#, torch.t(rightBasis#))""", 1 - FIRST, SECOND, 1 - SECOND)));
            refreshing.append(layer.code(rotation("left", "torch.mm(g#, torch.t(g#))", "torch.mm(torch.t(%s), %s)")
                    + rotation("right", "torch.mm(torch.t(g#), g#)", "torch.mm(%2$s, %1$s)")));
            moves.add(Words.format("torch.flatten(torch.narrow(move%d, 1, 0, %d))", layer.index(), layer.columns()));
            if (layer.biased()) {
                moves.add(Words.format("torch.select(move%d, 1, -1)", layer.index()));
            }
        }
        String end = "return annotate(List[Tensor], [])";
        step = Script.of(
                names,
                stepping + "_z = torch.sub_(weights, torch.mul(torch.cat([" + String.join(", ", moves)
                        + "], 0), rate))\n" + end);
        refresh = Script.of(names, refreshing + end);
    }

    /** Finds one side's new eigenbasis, and turns both moments into it. */
    private static String rotation(String side, String latest, String turn) {
        return """
                SIDEForm# = torch.to(torch.add(SIDE#, %s, alpha=0.01), 7)
                SIDEForm# = torch.div(SIDEForm#, torch.add(torch.trace(SIDEForm#), 1e-300))
                _SIDEValues#, SIDENew#, = torch.linalg_eigh(torch.add(SIDEForm#, torch.diag(torch.full_like(torch.diagonal(SIDEForm#), 1e-9))))
                SIDETurn# = torch.mm(torch.t(SIDEBasis#), torch.type_as(SIDENew#, g))
                _SIDEa# = torch.copy_(mean#, %s)
                _SIDEb# = torch.copy_(square#, %s)
                _SIDEc# = torch.copy_(SIDEBasis#, SIDENew#)
                """.formatted(
                        latest,
                        Words.format(turn, "SIDETurn#", "mean#"),
                        Words.format(turn, "torch.mul(SIDETurn#, SIDETurn#)", "square#"))
                .replace("SIDE", side);
    }

    private static List<Layer> layers(NDList parameters) {
        List<Layer> layers = new ArrayList<>();
        long offset = 0;
        for (int k = 0; k < parameters.size(); ) {
            Shape shape = parameters.get(k).getShape();
            long rows = shape.dimension() == 0 ? 1 : shape.get(0);
            boolean biased = shape.dimension() > 1
                    && k + 1 < parameters.size()
                    && parameters.get(k + 1).getShape().equals(new Shape(rows));
            Layer layer = new Layer(layers.size(), offset, rows, shape.size() / rows, biased);
            layers.add(layer);
            offset += rows * layer.width();
            k += biased ? 2 : 1;
        }
        return layers;
    }

    @Override
    void update(NDArray gradient, NDArray weights, NDArray rate, long count) {
        NDList arguments = new NDList(gradient, weights, rate).addAll(tensors);
        if (count % REFRESH_STEPS == 0 || (count < REFRESH_STEPS && Long.bitCount(count) == 1)) {
            refresh.call(arguments);
        }
        step.call(arguments);
    }
}
