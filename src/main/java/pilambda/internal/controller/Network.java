package pilambda.internal.controller;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Plant;

/**
 * A value network for one problem: all but its blocks and their weights. It says what each block is given, and how their
 * outputs make the value.
 *
 * @param riccati whether the Riccati solution may be built in
 * @param seesTarget whether the block is given {@link Features#faces}
 */
public record Network(
        Plant plant, Architecture architecture, Normalisation normalisation, boolean riccati, boolean seesTarget) {
    /** The largest argument of the sinh in {@link #stretched}: eight decades, and far from overflow in float32. */
    private static final double MOST_STRETCH = 20;

    /** This much of the squared distance keeps a learnt sum of squares definite. */
    private static final double DEFINITE = 1e-6;

    /** What a block is for. */
    public enum Role {
        /** The architecture's own. */
        BODY,
        /** A quadratic form, which learns the Hessian at the goal where there is no Riccati solution. */
        HESSIAN,
        /** The same as a sum of squares, for the positive form. */
        POSITIVE_HESSIAN
    }

    /** A new network. A custom block keeps the inputs that it was written for, and a convex one needs plain states. */
    public Network(Plant plant, Architecture architecture, Normalisation normalisation, boolean riccati) {
        this(
                plant,
                architecture,
                normalisation,
                riccati,
                plant.problem().hasTarget()
                        && architecture.type().hasLayers()
                        && architecture.type() != Architecture.Type.ICNN);
    }

    public ValueAnsatz ansatz() {
        return ValueAnsatz.of(plant, architecture, normalisation, riccati);
    }

    public Features features() {
        return new Features(plant, normalisation);
    }

    public Network withNormalisation(Normalisation other) {
        return new Network(plant, architecture, other, riccati, seesTarget);
    }

    /** Whether the normalisation's offset adds to the value, or the form fixes the constant itself. */
    public boolean hasOffset() {
        return !plant.termination().isCertain() && ansatz().base().isConstant() && !isPinned();
    }

    private boolean isPinned() {
        return ValueAnsatz.isPinned(plant, architecture);
    }

    private boolean learnsHessian() {
        return architecture.form() != Architecture.Form.PLAIN
                && isPinned()
                && !(riccati && plant.analysis().lqr() != null);
    }

    /** The blocks, in the order of their weights. */
    public List<Role> roles() {
        return learnsHessian()
                ? List.of(
                        architecture.form() == Architecture.Form.ANCHORED ? Role.HESSIAN : Role.POSITIVE_HESSIAN,
                        Role.BODY)
                : List.of(Role.BODY);
    }

    /** What a block is given, at the normalised point. */
    public Expr input(Role role, Expr z) {
        return switch (role) {
            case HESSIAN -> features().quadratic(z);
            case POSITIVE_HESSIAN -> features().offsets(z);
            case BODY ->
                switch (architecture.type()) {
                    case QUADRATIC -> features().quadratic(z);
                    case RBF -> features().radial(z);
                    case MLP, RESNET, DGM, ICNN, CUSTOM -> dense(z);
                };
        };
    }

    public int inputSize(Role role) {
        return input(role, plant.problem().point()).size();
    }

    private Expr dense(Expr z) {
        List<Expr> parts = new ArrayList<>(List.of(features().standard(z)));
        if (riccati && architecture.form() == Architecture.Form.ANCHORED) {
            features().funnel(z).forEach(parts::add);
        }
        if (seesTarget) {
            parts.add(features().faces(z));
        }
        return Expr.concat(parts);
    }

    /** The N of the {@link ValueAnsatz} at the normalised point, from the output of each block. */
    public Expr output(Expr z, List<Expr> outputs) {
        Expr body = outputs.get(outputs.size() - 1);
        return switch (architecture.form()) {
            case PLAIN -> body;
            case ANCHORED ->
                learnsHessian()
                        ? outputs.get(0)
                                .plus(ValueAnsatz.cubic(
                                                ValueAnsatz.gate(features().distance(z)))
                                        .times(body))
                        : stretched(body);
            case POSITIVE ->
                learnsHessian()
                        ? outputs.get(0)
                                .plus(features().distance(z).times(DEFINITE))
                                .times(body.apply(Op.EXP))
                        : body.apply(Op.EXP);
        };
    }

    /** The whole value as a graph of the point, with a graph for each block. */
    Expr value(List<BlockGraph> blocks) {
        Expr z = normalisation.normalised(plant.problem().point());
        List<Role> roles = roles();
        List<Expr> outputs = IntStream.range(0, roles.size())
                .mapToObj(k -> blocks.get(k).at(input(roles.get(k), z)))
                .toList();
        ValueAnsatz ansatz = ansatz();
        return ansatz.base().plus(ansatz.gain().times(output(z, outputs)));
    }

    /** Where bounds put a steep target out of reach, the value is many decades above Riccati's. A sinh spans those. */
    private Expr stretched(Expr output) {
        return riccati && plant.termination().tracker() != null
                ? output.times(1 / MOST_STRETCH)
                        .apply(Op.TANH)
                        .times(MOST_STRETCH)
                        .apply(Op.SINH)
                : output;
    }
}
