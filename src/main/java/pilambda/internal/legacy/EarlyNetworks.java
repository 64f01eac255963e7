package pilambda.internal.legacy;

import java.util.Arrays;
import java.util.List;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.input.InputException;
import pilambda.internal.store.Stored;

/**
 * The built-in blocks of formats 1 and 2. Those files hold weights and no graphs, so this is what their weights mean,
 * whatever becomes of today's blocks. It must not change.
 */
final class EarlyNetworks {
    private final Network network;
    private final double[] weights;
    private int used;

    private EarlyNetworks(Network network, double[] weights) {
        this.network = network;
        this.weights = weights;
    }

    static Trace trace(Network network, double[] weights) {
        if (network.architecture().isCustom()) {
            return Trace.blockedBy("it was saved by a release that kept none");
        }
        EarlyNetworks reader = new EarlyNetworks(network, weights);
        List<BlockGraph> blocks = network.roles().stream().map(reader::block).toList();
        Stored.sized("weights", weights, reader.used);
        return Trace.of(blocks);
    }

    private BlockGraph block(Network.Role role) {
        Expr x = Expr.input(network.inputSize(role));
        return new BlockGraph(
                x,
                switch (role) {
                    case HESSIAN -> quadratic(x);
                    case POSITIVE_HESSIAN ->
                        next(2 * x.size(), x.size()).product(x).square().sum();
                    case ADDITIVE -> throw new InputException("graphs", "is missing");
                    case BODY ->
                        switch (network.architecture().type()) {
                            case QUADRATIC -> quadratic(x);
                            case RBF -> radial(x);
                            case MLP, RESNET -> layers(x);
                            default -> throw new InputException("graphs", "is missing");
                        };
                });
    }

    /** The next matrix, or with no columns the next vector. */
    private Expr next(int rows, int columns) {
        long end = used + (long) rows * Math.max(columns, 1);
        if (end > weights.length) {
            throw new InputException("weights", "expected more than " + weights.length + " numbers");
        }
        int start = used;
        used = (int) end;
        return Expr.matrix(rows, columns, Arrays.copyOfRange(weights, start, used));
    }

    private Expr quadratic(Expr x) {
        int size = x.size() - network.features().clocks();
        Expr e = x.slice(0, size);
        Expr total = e.dot(next(size, size).product(e));
        for (int clock = size; clock < x.size(); clock++) {
            total = total.plus(x.component(clock).times(e.dot(next(size, size).product(e))));
        }
        return total;
    }

    private Expr radial(Expr features) {
        int modes = network.architecture().modes();
        if (modes == 0) {
            throw new InputException("modes", "is missing");
        }
        int angles = network.features().angles();
        int plain = features.size() - 2 * angles;
        Expr exponent = Expr.ZERO;
        if (plain > 0) {
            Expr x = features.slice(0, plain);
            Expr centres = next(modes, plain);
            Expr sharpness = next(modes, plain).square();
            Expr pull = sharpness.times(centres);
            exponent = pull.product(x.times(2))
                    .minus(sharpness.product(x.square()))
                    .minus(pull.times(centres).product(Expr.filled(plain, 1)));
        }
        if (angles > 0) {
            Expr centres = next(modes, angles);
            Expr sharpness = next(modes, angles).square();
            Expr cosine = sharpness
                    .times(centres.apply(Op.COS))
                    .product(features.slice(plain, angles))
                    .plus(sharpness.times(centres.apply(Op.SIN)).product(features.slice(plain + angles, angles)));
            exponent = exponent.plus(
                    cosine.minus(sharpness.product(Expr.filled(angles, 1))).times(2));
        }
        return next(modes, 0).dot(exponent.apply(Op.EXP));
    }

    private Expr layers(Expr x) {
        Expr h = x;
        boolean residual = false;
        for (int width : network.architecture().hidden()) {
            Expr layer = activated(next(width, h.size()).product(h).plus(next(width, 0)));
            h = residual && width == h.size() ? h.plus(layer) : layer;
            residual = network.architecture().type() == Architecture.Type.RESNET;
        }
        return next(1, h.size()).product(h).plus(next(1, 0));
    }

    private Expr activated(Expr x) {
        return switch (network.architecture().activation()) {
            case TANH -> x.apply(Op.TANH);
            case SILU -> x.times(x.apply(Op.SIGMOID));
            case SOFTPLUS -> x.apply(Op.SOFTPLUS);
            case SIGMOID -> x.apply(Op.SIGMOID);
            case SIN -> x.apply(Op.SIN);
            case AUTO -> throw new InputException("activation", "is missing");
        };
    }
}
