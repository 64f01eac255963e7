package pilambda.internal.controller;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Equilibrium;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.TimeVaryingLqr;

/**
 * A built-in value network for one problem. Its one description, {@link #output}, becomes the DJL block for training,
 * the frozen Java form, and every export.
 *
 * @param riccati whether the Riccati solution may be built in
 */
public record Network(Plant plant, Architecture architecture, Normalisation normalisation, boolean riccati) {
    /**
     * A random direction among n inputs has a cosine of about 1/√n with each. Beyond this many that is under 0.45, and a
     * unit is slow to find the few inputs that a nonlinear term depends on. So each first unit starts close to one input.
     */
    private static final int FEW_INPUTS = 5;

    /** A unit's first weight on that input, which spans the bend of an activation over the input's range. */
    private static final double OWN_WEIGHT = 1.5;

    /** The variance of U(−1, 1) is 1/3. This factor restores a mean square of 1. */
    private static final double UNIFORM = 3;

    /** First biases spread the units' bends over the inputs' range. Later ones only break the symmetry. */
    private static final double FIRST_BIAS = 1;

    private static final double LATER_BIAS = 0.3;

    /** The largest argument of the sinh in {@link #stretched}: eight decades, and far from overflow in float32. */
    private static final double MOST_STRETCH = 20;

    /** Far outside the funnel its features grow with this power, which brings four decades into a unit's range. */
    private static final double FUNNEL_GROWTH = 0.1;

    public ValueAnsatz ansatz() {
        return ValueAnsatz.of(plant, architecture.type(), normalisation, riccati);
    }

    public Network withNormalisation(Normalisation other) {
        return new Network(plant, architecture, other, riccati);
    }

    /** Whether the normalisation's offset adds to the value, or the form fixes the constant itself. */
    public boolean hasOffset() {
        return !plant.termination().isCertain() && ansatz().base().isConstant() && !isPinned();
    }

    private boolean isPinned() {
        return ValueAnsatz.isPinned(plant, architecture.type());
    }

    /** The parameters as inputs, for their shapes and initial values. */
    public Weights layout() {
        Weights weights = new Weights(null);
        output(Expr.input(plant.problem().pointSize()), weights);
        return weights;
    }

    /** The whole value as a graph of the point, with these parameters. */
    public Expr value(double[] parameters) {
        ValueAnsatz ansatz = ansatz();
        return ansatz.base()
                .plus(ansatz.gain()
                        .times(output(normalisation.normalised(plant.problem().point()), new Weights(parameters))));
    }

    /** The network's output at the normalised point. */
    public Expr output(Expr point, Weights weights) {
        Expr z = reduced(point);
        boolean learnsHessian = isPinned() && !(riccati && plant.analysis().lqr() != null);
        return switch (architecture.type()) {
            case QUADRATIC -> quadratic(z, weights);
            case RBF -> radial(z, weights);
            case MLP, RESNET -> layers(embed(z, 0, clock(z)), weights);
            case ANCHORED ->
                learnsHessian
                        ? quadratic(z, weights)
                                .plus(ValueAnsatz.cubic(ValueAnsatz.gate(distance(z)))
                                        .times(layers(embed(z, 0, clock(z)), weights)))
                        : stretched(layers(
                                Expr.concat(Stream.concat(Stream.of(embed(z, 0, clock(z))), funnel(point))
                                        .toList()),
                                weights));
            case POSITIVE ->
                learnsHessian
                        ? squares(z, weights)
                                .times(layers(embed(z, 0, clock(z)), weights).apply(Op.EXP))
                        : layers(embed(z, 0, clock(z)), weights).apply(Op.EXP);
            case CUSTOM -> throw new IllegalStateException("a custom block has no graph");
        };
    }

    /** What a network sees: the plain states, the time near and far from the horizon, and each angle's sine and cosine. */
    public Expr features(Expr point) {
        Expr z = reduced(point);
        return embed(z, 0, clock(z));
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

    /** The offset from the nominal trajectory in units of the funnel, squashed: linear inside, and like a root far out. */
    private Stream<Expr> funnel(Expr z) {
        TimeVaryingLqr tracker = plant.termination().tracker();
        if (!riccati || tracker == null || !tracker.isSteep(plant.analysis().time())) {
            return Stream.of();
        }
        Expr point = z.times(Expr.constant(normalisation.scale())).plus(Expr.constant(normalisation.centre()));
        Expr offset = Graphs.substitute(
                tracker.funnel(plant.outline()), Map.of(plant.problem().point(), point));
        return Stream.of(offset.times(offset.square().plus(1).power(Expr.constant((FUNNEL_GROWTH - 1) / 2))));
    }

    private Expr reduced(Expr z) {
        return plant.drift().normalised(normalisation.scale()).reduced(z);
    }

    private List<Expr> clock(Expr z) {
        return plant.termination()
                .match(
                        horizon -> countdown(z, horizon.tracker()),
                        goal -> List.of(),
                        set -> List.of(),
                        never -> List.of());
    }

    private List<Expr> countdown(Expr z, @Nullable TimeVaryingLqr tracker) {
        Problem problem = plant.problem();
        Expr time = problem.layout().time(z);
        double rate = problem.horizon() / 2 / plant.analysis().time();
        return List.of(
                time,
                time.plus(-1).times(rate).apply(Op.EXP),
                tracker == null
                        ? time.plus(-1).times(rate / 4).apply(Op.EXP)
                        : logarithmic(time, tracker.briefest() / problem.horizon()));
    }

    /** The logarithm of the time left, from 1 at the start to −1 once less than this share of the horizon remains. */
    private static Expr logarithmic(Expr time, double briefest) {
        Expr left = Expr.ONE.minus(time).times(0.5 / briefest).max(Expr.constant(-0.5));
        return left.plus(1).apply(Op.LOG).times(2 / Math.log1p(1 / briefest)).plus(-1);
    }

    private Expr embed(Expr z, double cosineShift, List<Expr> extra) {
        List<Expr> parts = runs(z, false);
        parts.addAll(extra);
        for (Expr angles : runs(z, true)) {
            parts.addAll(List.of(angles.apply(Op.SIN), angles.apply(Op.COS).plus(cosineShift)));
        }
        return Expr.concat(parts);
    }

    /** The stretches of the state that are angles, or those that are not. */
    private List<Expr> runs(Expr z, boolean periodic) {
        List<Axis> axes = plant.problem().states();
        List<Expr> parts = new ArrayList<>();
        int from = 0;
        for (int i = 0; i <= axes.size(); i++) {
            if (i == axes.size() || axes.get(i).periodic() != periodic) {
                if (i > from) {
                    parts.add(z.slice(from, i - from));
                }
                from = i + 1;
            }
        }
        return parts;
    }

    /** Features that vanish at the best steady state, or without one at the centre. */
    private Expr offsets(Expr z) {
        int d = plant.problem().dimension();
        List<Equilibrium> equilibria = plant.analysis().equilibria();
        double[] origin = Vectors.of(
                d,
                i -> equilibria.isEmpty()
                        ? 0
                        : normalisation.normalised(equilibria.get(0).state(), i));
        return embed(z.slice(0, d).minus(Expr.constant(origin)), -1, List.of());
    }

    private Expr distance(Expr z) {
        return offsets(z).square().sum().times(UNIFORM / z.size());
    }

    /** The paper's ½eᵀ(Qᵀ + Q)e. It gains linear terms if there is no steady state, and a Q for each time feature. */
    private Expr quadratic(Expr z, Weights weights) {
        Expr e = plant.analysis().equilibria().isEmpty() ? Expr.concat(offsets(z), Expr.ONE) : offsets(z);
        List<Expr> factors = new ArrayList<>(List.of(Expr.ONE));
        factors.addAll(clock(z));
        Expr total = Expr.ZERO;
        for (int k = 0; k < factors.size(); k++) {
            // A bowl of the labels' size, so that directions which few labels leave unexplored still get feedback.
            double depth = k == 0 && plant.termination().hasGoal() ? UNIFORM / e.size() : 0;
            Expr form = weights.matrix("form" + k, e.size(), e.size(), at -> at % (e.size() + 1) == 0 ? depth : 0, 0);
            total = total.plus(factors.get(k).times(e.dot(form.product(e))));
        }
        return total;
    }

    private Expr squares(Expr z, Weights weights) {
        Expr e = offsets(z);
        return weights.matrix("factor", 2 * e.size(), e.size(), 0, 2.0 / e.size())
                .product(e)
                .square()
                .sum()
                .plus(distance(z).times(1e-6));
    }

    /** Σ c·exp(−|w∘(z − m)|²), expanded into matrix products. For an angle, 2 − 2cos(z − m) stands for the square. */
    private Expr radial(Expr z, Weights weights) {
        int modes = architecture.modes();
        double width = Math.sqrt(2.0 / z.size());
        List<Expr> plain = runs(z, false);
        plain.addAll(clock(z));
        Expr exponent = Expr.ZERO;
        if (!plain.isEmpty()) {
            Expr x = Expr.concat(plain);
            Expr centres = weights.matrix("centres", modes, x.size(), 0, 1);
            Expr sharpness = weights.matrix("widths", modes, x.size(), width, 0).square();
            Expr pull = sharpness.times(centres);
            exponent = pull.product(x.times(2))
                    .minus(sharpness.product(x.square()))
                    .minus(pull.times(centres).product(Expr.filled(x.size(), 1)));
        }
        if (!runs(z, true).isEmpty()) {
            Expr x = Expr.concat(runs(z, true));
            Expr centres = weights.matrix("angles", modes, x.size(), 0, Math.PI);
            Expr sharpness = weights.matrix("arcs", modes, x.size(), width, 0).square();
            Expr cosine = sharpness
                    .times(centres.apply(Op.COS))
                    .product(x.apply(Op.COS))
                    .plus(sharpness.times(centres.apply(Op.SIN)).product(x.apply(Op.SIN)));
            exponent = exponent.plus(
                    cosine.minus(sharpness.product(Expr.filled(x.size(), 1))).times(2));
        }
        return weights.vector("heights", modes, 0).dot(exponent.apply(Op.EXP));
    }

    /** Dense layers; in a residual network each adds to its input where the widths agree. The last starts at zero. */
    private Expr layers(Expr x, Weights weights) {
        Expr h = x;
        int layer = 0;
        for (int width : architecture.hidden()) {
            int inputs = h.size();

            double own = layer == 0 && inputs > FEW_INPUTS ? OWN_WEIGHT : 0;
            IntToDoubleFunction mean =
                    k -> k % inputs == k / inputs % inputs ? k / inputs / inputs % 2 == 0 ? own : -own : 0;
            double spread = Math.sqrt(UNIFORM / inputs) * (layer == 0 ? firstSpread(inputs) : 1);
            Expr next = architecture
                    .activation()
                    .apply(weights.matrix("weight" + layer, width, inputs, mean, spread)
                            .product(h)
                            .plus(weights.vector("bias" + layer, width, layer == 0 ? FIRST_BIAS : LATER_BIAS)));
            h = architecture.type() == Architecture.Type.RESNET && layer > 0 && width == h.size() ? h.plus(next) : next;
            layer++;
        }
        return weights.matrix("weight" + layer, 1, h.size(), 0, 0)
                .product(h)
                .plus(weights.vector("bias" + layer, 1, 0));
    }

    /** Sharper first units for few inputs, where a layer has enough of them to tile the ranges, and milder ones for many. */
    private static double firstSpread(int inputs) {
        return inputs > FEW_INPUTS ? 0.5 : Math.min(3, (FEW_INPUTS + 1.0) / inputs);
    }
}
