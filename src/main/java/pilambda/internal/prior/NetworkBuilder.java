package pilambda.internal.prior;

import java.util.ArrayList;
import java.util.List;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.input.Node;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.Network;
import pilambda.internal.value.NetworkForm;
import pilambda.internal.value.Normalisation;

/** Puts a prior and features round an architecture's blocks. */
public final class NetworkBuilder {
    /**
     * The argument of the sinh in {@link #stretched} is softly limited to this. sinh 20 is 2.4·10⁸, which spans eight
     * decades and is far from overflow in float32.
     */
    private static final double MOST_STRETCH = 20;

    /** This multiple of the squared distance is added to a learnt sum of squares, to keep it positive definite. */
    private static final double DEFINITE = 1e-6;

    private final Analysis analysis;
    private final Architecture architecture;
    private final boolean riccati;
    private final Mechanisms mechanisms;
    private final ValuePrior prior;

    /** @param riccati whether the Riccati solution may be built in */
    public NetworkBuilder(Analysis analysis, Architecture architecture, boolean riccati, Mechanisms mechanisms) {
        this.analysis = analysis;
        this.architecture = architecture;
        this.riccati = riccati;
        this.mechanisms = mechanisms;
        prior = Priors.of(analysis, riccati, mechanisms);
    }

    public Network build(Normalisation normalisation) {
        Features features = new Features(analysis, normalisation, mechanisms);
        Expr z = Expr.input(analysis.problem().pointSize());
        List<NetworkForm.Slot> slots = roles().stream()
                .map(role -> new NetworkForm.Slot(role, input(role, features, z), Expr.input(1)))
                .toList();
        Expr scale = Expr.input(1);
        Expr offset = Expr.input(1);
        NetworkForm form = new NetworkForm(
                z,
                slots,
                output(features, z, slots.stream().map(NetworkForm.Slot::result).toList()),
                scale,
                offset,
                prior.ansatz(architecture, scale, offset),
                new NetworkForm.Traits(riccati, features.clocks(), parts()));
        return new Network(analysis.analysed(), architecture, normalisation, form);
    }

    /** Whether a block must learn the Hessian at the goal, since no Riccati solution gives it. */
    private boolean learnsHessian() {
        return architecture.form() != Architecture.Form.PLAIN
                && prior.isPinned(architecture)
                && !(riccati && analysis.analysed().lqr() != null);
    }

    private List<NetworkForm.Role> roles() {
        List<NetworkForm.Role> roles = new ArrayList<>();
        if (learnsHessian()) {
            roles.add(
                    architecture.form() == Architecture.Form.ANCHORED
                            ? NetworkForm.Role.HESSIAN
                            : NetworkForm.Role.POSITIVE_HESSIAN);
        }
        roles.add(NetworkForm.Role.BODY);
        return roles;
    }

    private Expr input(NetworkForm.Role role, Features features, Expr z) {
        return switch (role) {
            case HESSIAN -> features.quadratic(z);
            case POSITIVE_HESSIAN -> features.offsets(z);
            case ADDITIVE -> throw new IllegalStateException("only stored networks have an additive block");
            case BODY ->
                switch (architecture.type()) {
                    case QUADRATIC -> features.quadratic(z);
                    case RBF -> features.radial(z);
                    case MLP, RESNET, DGM, ICNN, CUSTOM -> dense(features, z);
                };
        };
    }

    private Expr dense(Features features, Expr z) {
        Expr standard = features.standard(z);
        return mechanisms.has(Mechanism.TARGET_FEATURES) ? Expr.concat(standard, features.faces(z)) : standard;
    }

    private Expr output(Features features, Expr z, List<Expr> results) {
        Expr body = results.get(results.size() - 1);
        return switch (architecture.form()) {
            case PLAIN -> body;
            case ANCHORED ->
                learnsHessian()
                        ? results.get(0)
                                .plus(Gate.cubic(Gate.at(features.distance(z))).times(body))
                        : stretched(body);
            case POSITIVE ->
                learnsHessian()
                        ? results.get(0)
                                .plus(features.distance(z).times(DEFINITE))
                                .times(body.apply(Op.EXP))
                        : body.apply(Op.EXP);
        };
    }

    /**
     * Passes the output through a sinh if the prior is a time-varying Riccati solution. Where bounded controls cannot
     * meet a steep terminal cost, the true value is many decades above Riccati's, and a sinh can span those.
     */
    private Expr stretched(Expr output) {
        return riccati && analysis.tracker() != null
                ? output.times(1 / MOST_STRETCH)
                        .apply(Op.TANH)
                        .times(MOST_STRETCH)
                        .apply(Op.SINH)
                : output;
    }

    /** See {@link NetworkForm.Traits}. Parts that change the number of features need no name, as the weights would not fit. */
    private List<String> parts() {
        AnalysedProblem analysed = analysis.analysed();
        String local = analysis.movingGoal() != null
                ? "moving "
                : analysis.restSet() != null ? "set " : analysis.tracker() != null ? "tracked " : "";
        return List.of(
                local + Node.word(analysed.termination().kind()),
                "cyclic " + analysed.cyclic().directions().size());
    }
}
