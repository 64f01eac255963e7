package pilambda.internal.actor;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.Network;
import pilambda.internal.value.NetworkForm;

/**
 * The form of the actor's law: u = clip(base + gate·size·N(features)), where N is a {@link Perceptron} and the features are those of the
 * value network. At a goal the gate closes and the base becomes LQR, so the loop settles exactly. Thread-safe.
 */
public final class ActorForm {
    /** Three layers of this width take a microsecond or two. A checkpoint holds their weights, so other sizes would need a migration. */
    private static final int WIDTH = 48;

    private final AnalysedProblem analysed;
    private final Expr features;
    private final Expr gain;
    private final Expr base;
    private @Nullable Program parts;
    private @Nullable Program pullBack;

    public ActorForm(Network network) {
        analysed = network.analysed();
        Problem problem = analysed.problem();
        Expr point = problem.point();
        features = network.input(NetworkForm.Role.BODY, network.normalisation().normalised(point));
        Expr steady = Expr.constant(analysed.steadyControl());
        Expr regulator = analysed.regulator();
        // The value's gate closes at every steady state, and LQR is for only one.
        boolean anchored =
                analysed.termination().hasGoal() && analysed.equilibria().size() == 1;
        Expr gate =
                anchored && regulator != null ? network.withValue(1, 0).ansatz().gain() : Expr.ONE;
        gain = gate.times(Expr.constant(analysed.units().control()));
        base = regulator == null ? steady : steady.plus(regulator.minus(steady).times(Expr.ONE.minus(gate)));
    }

    AnalysedProblem analysed() {
        return analysed;
    }

    /** A network of the right shape, with all weights 0. */
    Perceptron network() {
        return new Perceptron(new int[] {features.size(), WIDTH, WIDTH, WIDTH, gain.size()});
    }

    /** The number of weights. */
    public int size() {
        return network().weights().length;
    }

    /** Of the point: the features, each control's gate times its size, and the base. */
    synchronized Program parts() {
        if (parts == null) {
            parts = new Program(List.of(analysed.problem().point()), List.of(features, gain, base));
        }
        return parts;
    }

    /** Of the point, N, and the slopes of some total in the control and in the features: its slope in the point. */
    synchronized Program pullBack() {
        if (pullBack == null) {
            Expr point = analysed.problem().point();
            Expr output = Expr.input(gain.size());
            Expr byControl = Expr.input(gain.size());
            Expr byFeature = Expr.input(features.size());
            Expr total = byControl.dot(base.plus(gain.times(output))).plus(byFeature.dot(features));
            pullBack = new Program(
                    List.of(point, output, byControl, byFeature), List.of(Derivative.gradient(total, point)));
        }
        return pullBack;
    }

    /** The control within its bounds, as a graph of the point. */
    public Expr control(double[] weights) {
        return base.plus(gain.times(network().holding(weights).graph(features)))
                .clip(analysed.problem().lowerBounds(), analysed.problem().upperBounds());
    }
}
