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
import pilambda.internal.labels.LabelScaling;
import pilambda.internal.labels.Rule;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.prior.Histograms;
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

        return switch (mechanism) {
            case HOMOGENEOUS_PRIOR -> homogeneous && !problem.isEndless() && !termination.hasGoal();
            case LOG_FEATURES -> geometric || limits.stream().anyMatch(limit -> limit.isSteep(problem));
            case TARGET_FEATURES -> takesMoreFeatures() && problem.hasTarget() && !problem.hasNoise();

            case HISTOGRAMS -> problem.hasNoise() && Histograms.suit(problem);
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
            case RIVAL_POLICIES -> guarded && settings.start().formula() == null && !test(Mechanism.OPTIMAL_LABELS);
            case DAMPING -> guarded && settings.labels().damping().isEmpty();
            case LABEL_SCALING -> guarded && settings.labels().rule() == Rule.EXACT && LabelScaling.suits(analysis);
            case CONSTRAINT_PENALTY -> problem.hasConstraints();
            // Noise spreads the paths by itself, and Itô's term makes the residual too costly to evaluate at many
            // candidates.
            case RESIDUAL_STARTS -> adaptive && !problem.hasNoise();
            case WIDE_STARTS -> problem.noise().dependsOnControl() || test(Mechanism.COLLOCATION);
            // With a target, the value label of a trajectory that has not arrived says little.
            case VALUE_EMPHASIS ->
                problem.saturates()
                        && !problem.hasTarget()
                        && !configuration.source().get("training").get("mu").isPresent();

            case CONTROL_EMPHASIS -> settings.fit().loss() == Settings.Weighting.ROBUST;
            // A homogeneous prior leaves the network little to learn, over more decades than a basis could cover.
            case COLLOCATION -> guarded && problem.hasNoise() && !homogeneous && Collocation.suits(problem);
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
     * Whether the network may be given extra features. A user's own block must stay as it was written, and an
     * input-convex network would lose its convexity.
     */
    private boolean takesMoreFeatures() {
        Architecture.Type type = configuration.architecture().type();
        return type.hasLayers() && type != Architecture.Type.ICNN;
    }
}
