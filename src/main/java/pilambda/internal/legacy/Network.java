package pilambda.internal.legacy;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Problem;

/**
 * A value network for one problem: all but its blocks and their weights. It says what each block is given, and how their
 * outputs make the value.
 *
 * @param riccati whether the Riccati solution may be built in
 */
record Network(Plant plant, Architecture architecture, Normalisation normalisation, boolean riccati, Extras extras) {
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
        POSITIVE_HESSIAN,
        /** A sum of functions of one linear form each, which is added to the body. */
        ADDITIVE
    }

    /**
     * What a network has besides its architecture. A stored one keeps those that it was trained with.
     *
     * @param faces whether the body is given {@link Features#faces}
     * @param ridges whether there is an additive block of {@link Ridges}
     */
    public record Extras(boolean faces, boolean ridges) {

        /** Those of these that a problem has a use for. */
        public Extras within(Problem problem) {
            long plain =
                    problem.states().stream().filter(axis -> !axis.periodic()).count();
            return new Extras(faces && problem.hasTarget(), ridges && plain > Ridges.MANY_STATES);
        }
    }

    public ValueAnsatz ansatz() {
        return ansatz(Expr.constant(normalisation.valueScale()), Expr.constant(normalisation.valueOffset()));
    }

    ValueAnsatz ansatz(Expr scale, Expr offset) {
        return ValueAnsatz.of(plant, architecture, scale, offset, riccati);
    }

    public Features features() {
        return new Features(plant, normalisation);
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
        List<Role> roles = new ArrayList<>();
        if (learnsHessian()) {
            roles.add(architecture.form() == Architecture.Form.ANCHORED ? Role.HESSIAN : Role.POSITIVE_HESSIAN);
        }
        if (extras.ridges()) {
            roles.add(Role.ADDITIVE);
        }
        roles.add(Role.BODY);
        return roles;
    }

    /** What a block is given, at the normalised point. */
    public Expr input(Role role, Expr z) {
        return switch (role) {
            case HESSIAN -> features().quadratic(z);
            case POSITIVE_HESSIAN -> features().offsets(z);
            case ADDITIVE -> features().ridges(z);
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
        if (extras.faces()) {
            parts.add(features().faces(z));
        }
        return Expr.concat(parts);
    }

    /** The N of the {@link ValueAnsatz} at the normalised point, from the output of each block. */
    public Expr output(Expr z, List<Expr> outputs) {
        Expr body = outputs.stream()
                .skip(learnsHessian() ? 1 : 0)
                .reduce(Expr::plus)
                .orElseThrow();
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
