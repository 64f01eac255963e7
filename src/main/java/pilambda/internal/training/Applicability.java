package pilambda.internal.training;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.analysis.Homogeneity;
import pilambda.internal.analysis.Termination;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.Settings;
import pilambda.internal.labels.Collocation;
import pilambda.internal.labels.ItoTerm;
import pilambda.internal.labels.LabelScaling;
import pilambda.internal.labels.Rule;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.prior.Forcing;
import pilambda.internal.prior.Histograms;
import pilambda.internal.prior.RidgeFunctions;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.value.Architecture;

/** Says which mechanisms a problem has a use for. It is the one place where the kind of problem chooses among them. */
final class Applicability implements Predicate<Mechanism> {
    private final Configuration configuration;
    private final Analysis analysis;
    private final AnalysedProblem analysed;
    private final Problem problem;
    private final Termination termination;
    private final Settings settings;
    private final List<Boundaries.Limit> limits;
    private final Mechanisms off = Mechanisms.switchedOff();
    private final boolean homogeneous;
    private final boolean geometric;

    Applicability(Configuration configuration, Analysis analysis) {
        this.configuration = configuration;
        this.analysis = analysis;
        analysed = analysis.analysed();
        problem = analysed.problem();
        termination = analysed.termination();
        settings = configuration.settings();
        limits = analysed.survey().boundaries().limits();
        homogeneous = !off.has(Mechanism.HOMOGENEOUS_PRIOR) && Homogeneity.of(analysed.survey()) != null;
        geometric =
                IntStream.range(0, problem.dimension()).anyMatch(i -> Homogeneity.isGeometric(analysed.survey(), i));
    }

    /** Whether a mechanism applies, and no developer has switched it off. */
    @Override
    public boolean test(Mechanism mechanism) {
        return !off.has(mechanism) && applies(mechanism);
    }

    private boolean applies(Mechanism mechanism) {
        boolean guarded = settings.loop().safeguard();
        boolean adaptive = settings.labels().sampling() == Settings.Sampling.ADAPTIVE;
        boolean fullBatch = settings.fit().optimizer() == Settings.Method.LBFGS;
        return switch (mechanism) {
            case HOMOGENEOUS_PRIOR -> homogeneous && !problem.isEndless() && !termination.hasGoal();
            case LOG_FEATURES -> geometric || limits.stream().anyMatch(limit -> limit.isSteep(problem));
            case FUNNEL_FEATURES -> analysis.tracker() != null && analysis.hasSteepEnd();
            case TARGET_FEATURES -> takesMoreFeatures() && problem.hasTarget() && !problem.hasNoise();
            case FORCING_FEATURES -> takesMoreFeatures() && Forcing.suits(problem);
            case HISTOGRAMS -> problem.hasNoise() && Histograms.suit(problem);
            case RIDGE_FUNCTIONS -> takesMoreFeatures() && !problem.hasNoise() && RidgeFunctions.suit(problem);
            case DEEP_NETWORK -> problem.saturates();
            case PILOT_RUNS -> true;
            case OPTIMAL_LABELS ->
                guarded
                        && settings.start().formula() == null
                        && !problem.hasNoise()
                        && problem.dimension() <= OptimalLabeller.MOST_STATES;
            // A tube with an end condition is already as narrow as its linear law needs.
            case ACTOR ->
                test(Mechanism.OPTIMAL_LABELS)
                        && leavesMethodOpen()
                        && (problem.manoeuvre().tube() == null
                                || !(problem.manoeuvre().hasFinal()
                                        || problem.manoeuvre().free()));
            case NOISE_FREE_START ->
                guarded
                        && settings.start().formula() == null
                        && problem.hasNoise()
                        && !homogeneous
                        && (!problem.hasTarget() || termination.mustArrive())
                        && !problem.noise().dependsOnControl()
                        && problem.dimension() <= OptimalLabeller.MOST_STATES;
            case RIVAL_POLICIES, CONSTANT_POLICIES ->
                guarded && settings.start().formula() == null && !test(Mechanism.OPTIMAL_LABELS);
            case DAMPING -> guarded && settings.labels().damping().isEmpty();
            case DAMPED_START -> test(Mechanism.DAMPING) && hasRoughLabels();
            case LABEL_SCALING -> guarded && settings.labels().rule() == Rule.EXACT && LabelScaling.suits(analysis);
            case CONSTRAINT_PENALTY -> problem.hasConstraints();
            case WAITING_FOR_ARRIVAL -> termination.mustArrive();
            case EXTRA_TRAJECTORIES -> settings.labels().trajectories().isEmpty() && !fullBatch;
            case CONTINUED_STARTS -> adaptive;
            case OWN_START -> adaptive && problem.manoeuvre().hasStart();
            // Noise spreads the paths by itself, and Itô's term makes the residual too costly to evaluate at many
            // candidates.
            case RESIDUAL_STARTS -> adaptive && !problem.hasNoise();
            case FORBIDDEN_STARTS -> problem.hasConstraints() || problem.hasTarget();
            case WIDE_STARTS -> problem.noise().dependsOnControl() || test(Mechanism.COLLOCATION);
            case EARLY_STARTS -> analysis.hasSteepEnd();
            case LABEL_REUSE -> guarded && !fullBatch;
            // With a target, the value label of a trajectory that has not arrived says little.
            case VALUE_EMPHASIS ->
                problem.saturates()
                        && !problem.hasTarget()
                        && !configuration.source().get("training").get("mu").isPresent();
            case CONTROL_EMPHASIS -> settings.fit().loss() == Settings.Weighting.ROBUST;
            case RELATIVE_SLOPES -> homogeneous || geometric;
            // A homogeneous prior leaves the network little to learn, over more decades than a basis could cover.
            case COLLOCATION -> guarded && problem.hasNoise() && !homogeneous && Collocation.suits(problem);
            case WEIGHT_AVERAGING -> ItoTerm.isSampled(problem);
            // Under noise, a few measured starts would show nothing but their own variance.
            case AUDIT -> !problem.hasNoise();
        };
    }

    /** A user who chooses the network or how it is trained wants to see what those choices give, so no rival may hide that. */
    private boolean leavesMethodOpen() {
        return configuration.architecture().isDefaultKind()
                && configuration.source().get("network").entries().isEmpty()
                && configuration.source().get("training").entries().keySet().stream()
                        .allMatch("iterations"::equals);
    }

    /**
     * Whether the network may be given extra features or blocks. A user's own block must stay as it was written, and an
     * input-convex network would lose its convexity.
     */
    private boolean takesMoreFeatures() {
        Architecture.Type type = configuration.architecture().type();
        return type.hasLayers() && type != Architecture.Type.ICNN;
    }

    /**
     * Whether gradient labels without damping would be too rough to fit. That is so in three cases. A bang-bang control
     * makes them change sharply across its switch. A trajectory that nothing ends, such as a cycle, lets them grow
     * without bound. And where Itô's term is estimated from a random probe, each step adds variance to every label
     * before it.
     */
    private boolean hasRoughLabels() {
        boolean ends = termination.hasGoal()
                || termination.hasFixedHorizon()
                || termination.mustArrive()
                || problem.hasNoise();
        return analysed.structure().jumps() || !ends || ItoTerm.isSampled(problem);
    }
}
