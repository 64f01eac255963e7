package pilambda.internal.prior;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.analysis.Homogeneity;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Manoeuvre;
import pilambda.internal.problem.Problem;
import pilambda.internal.riccati.Equilibrium;
import pilambda.internal.steady.MovingGoal;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.value.Normalisation;

/**
 * What a block is given, as graphs of the normalised point. Cyclic coordinates are taken out, and an angle appears only
 * through its sine and cosine.
 */
record Features(Analysis analysis, Normalisation normalisation, Mechanisms mechanisms) {
    /**
     * The feature for a face of the target is linear in the distance up to this share of the face's scale, which is
     * about the width of a small target. Further out it is {@link #squashed}.
     */
    private static final double TARGET_WIDTH = 0.06;

    /** The same for a condition of {@code final} under a free horizon, as a share of its spread. Such a target is far smaller. */
    private static final double END_WIDTH = 0.005;

    /** Multiplies the feature for a face, to bring it to about ±1 over the ranges. */
    private static final double TARGET_SCALE = 0.5;

    /**
     * The power with which {@link #squashed} grows far out. An offset of 10⁴ becomes about 2.5, which a layer can still
     * take in.
     */
    private static final double FAR_GROWTH = 0.1;

    /** The variance of U(−1, 1) is 1/3. This factor restores a mean square of 1. */
    private static final double UNIFORM = 3;

    /**
     * Added to the scaled distance from a singular constraint before its log is taken, so that the feature is finite on
     * the constraint.
     */
    private static final double CLOSEST = 1e-7;

    /** The same for a constraint where the slope stays finite. It is the width of the finest detail beside that. */
    private static final double BESIDE = 0.01;

    /** Divides that log, which is about −16 on the constraint, to bring it within about ±4. */
    private static final double LOG_SCALE = 4;

    /**
     * This share of the top of a {@linkplain Homogeneity#isGeometric geometric} state's range is added to the state
     * before its log is taken, so that the feature is finite at 0.
     */
    private static final double DEEPEST = 1e-5;

    /**
     * That log is centred and scaled over the state's range. For this, the range is taken to begin no lower than this
     * share of its top, since a range from 0 has no centre on a log scale.
     */
    private static final double DEEP = 1e-2;

    /**
     * When there are {@link Histograms}, the plain state is multiplied by this. The fit then leans on the histograms,
     * and is slower to use the many single states to follow noise in the labels.
     */
    private static final double BESIDE_HISTOGRAMS = 0.2;

    /**
     * The usual features of dense layers: the states and inputs, with each angle as its sine and cosine, and the time
     * before a fixed horizon. Any logarithms and histograms follow.
     */
    Expr standard(Expr point) {
        Expr z = centred(point);
        List<Expr> histograms = mechanisms.has(Mechanism.HISTOGRAMS)
                ? Histograms.of(analysis.problem())
                        .map(histogram -> at(point, histogram))
                        .toList()
                : List.of();
        Expr plain = histograms.isEmpty()
                ? embed(z, 0, clock(z))
                : Expr.concat(Stream.concat(
                                Stream.of(embed(z, 0, List.of()).times(BESIDE_HISTOGRAMS)), clock(z).stream())
                        .toList());
        Stream<Expr> logs = mechanisms.has(Mechanism.LOG_FEATURES)
                ? Stream.concat(boundaries(point), logarithms(point))
                : Stream.of();
        return Expr.concat(Stream.of(Stream.of(plain), logs, histograms.stream())
                .flatMap(parts -> parts)
                .toList());
    }

    /** The value changes fast beside some constraints, so the distance from each comes on a log scale. */
    private Stream<Expr> boundaries(Expr z) {
        Problem problem = analysis.problem();
        Boundaries boundaries = analysis.analysed().survey().boundaries();
        List<Expr> features = new ArrayList<>();
        for (int i = 0; i < boundaries.limits().size(); i++) {
            Boundaries.Limit limit = boundaries.limits().get(i);
            Expr breach = at(z, boundaries.stateBreaches(problem).component(i));
            if (limit.isSteep(problem)) {
                Expr distance = limit.singular()
                        ? breach.abs().plus(CLOSEST)
                        : breach.negate().max(Expr.constant(-BESIDE / 2)).plus(BESIDE);
                features.add(distance.apply(Op.LOG).times(1 / LOG_SCALE));
            }
        }

        return features.stream();
    }

    /** The log of each {@linkplain Homogeneity#isGeometric geometric} state. */
    private Stream<Expr> logarithms(Expr z) {
        Problem problem = analysis.problem();
        Stream<Expr> logs = IntStream.range(0, problem.dimension())
                .filter(i -> Homogeneity.isGeometric(analysis.analysed().survey(), i))
                .mapToObj(i -> {
                    Axis axis = problem.states().get(i);
                    double floor = axis.high() * DEEPEST;
                    double[] ends = {
                        Math.log(Math.max(axis.low(), axis.high() * DEEP) + floor), Math.log(axis.high() + floor)
                    };
                    return problem.point()
                            .component(i)
                            .abs()
                            .plus(floor)
                            .apply(Op.LOG)
                            .plus(-(ends[0] + ends[1]) / 2)
                            .times(1 / Math.max(1, (ends[1] - ends[0]) / 2));
                });
        return logs.map(feature -> at(z, feature));
    }

    /** The plain states and the time, then the cosines of all angles, and then their sines. */
    Expr radial(Expr point) {
        Expr z = centred(point);
        List<Expr> parts = runs(z, false);
        parts.addAll(clock(z));
        for (Op wave : List.of(Op.COS, Op.SIN)) {
            runs(z, true).forEach(angles -> parts.add(angles.apply(wave)));
        }
        return Expr.concat(parts);
    }

    /** The offsets, with a 1 if there is no steady state, and then the {@link #clocks()} features of the time. */
    Expr quadratic(Expr point) {
        List<Expr> parts = new ArrayList<>(List.of(offsets(point)));
        if (analysis.analysed().equilibria().isEmpty()) {
            parts.add(Expr.ONE);
        }
        parts.addAll(clock(reduced(point)));
        return Expr.concat(parts);
    }

    int clocks() {
        return clock(analysis.problem().point()).size();
    }

    /**
     * The signed distance from each face of the target, {@link #squashed}. The value bends most sharply at the faces,
     * and they may move with the inputs.
     */
    Expr faces(Expr z) {
        Manoeuvre manoeuvre = analysis.problem().manoeuvre();
        if (manoeuvre.free() && !manoeuvre.hasPhase() && manoeuvre.hasFinal()) {
            return squashed(at(
                                    z,
                                    manoeuvre
                                            .atEnd()
                                            .excess()
                                            .divide(Expr.constant(
                                                    manoeuvre.penalty().spreads())))
                            .times(1 / END_WIDTH))
                    .times(TARGET_SCALE);
        }
        return squashed(at(z, analysis.analysed().survey().boundaries().faceDistances(analysis.problem()))
                        .times(1 / TARGET_WIDTH))
                .times(TARGET_SCALE);
    }

    /**
     * e·(1 + e²)^((γ − 1)/2), with γ = {@link #FAR_GROWTH}. It is about e for |e| below 1, and grows as |e|^γ
     * beyond.
     */
    private static Expr squashed(Expr offset) {
        return offset.times(offset.square().plus(1).power(Expr.constant((FAR_GROWTH - 1) / 2)));
    }

    /** A graph of the point, at a normalised one. */
    private Expr at(Expr z, Expr graph) {
        return Graphs.substitute(
                graph,
                Map.of(
                        analysis.problem().point(),
                        z.times(Expr.constant(normalisation.scale())).plus(Expr.constant(normalisation.centre()))));
    }

    /** The reduced point. The value depends most on the offset from a goal, so if that moves, the state is measured from it. */
    private Expr centred(Expr z) {
        MovingGoal goal = analysis.movingGoal();
        if (goal == null) {
            return reduced(z);
        }
        int d = analysis.problem().dimension();
        return Expr.concat(offsetFrom(goal.roughState(), z), z.slice(d, z.size() - d));
    }

    private Expr offsetFrom(Expr state, Expr z) {
        int d = state.size();
        return reduced(z)
                .slice(0, d)
                .minus(at(z, state)
                        .minus(Expr.constant(normalisation.centre()).slice(0, d))
                        .divide(Expr.constant(normalisation.scale()).slice(0, d)));
    }

    private Expr reduced(Expr z) {
        return analysis.analysed().cyclic().normalised(normalisation.scale()).reduced(z);
    }

    /** Features of the time left, if that is known. Under a free horizon the time itself is one too, if a formula depends on it. */
    private List<Expr> clock(Expr z) {
        Problem problem = analysis.problem();
        List<Expr> features = new ArrayList<>(
                analysis.analysed().termination().hasFixedHorizon()
                        ? countdown(z, analysis.boundaryLayer())
                        : List.of());
        if (problem.manoeuvre().free() && !problem.isAutonomous()) {
            features.add(problem.layout().time(z));
        }
        return features;
    }

    private List<Expr> countdown(Expr z, double boundaryLayer) {
        Problem problem = analysis.problem();
        Expr time = problem.manoeuvre().hasPhase()
                ? Expr.ONE.minus(at(z, problem.timeLeft()).times(2 / problem.length()))
                : problem.layout().time(z);
        double rate = problem.length() / 2 / analysis.analysed().times().time();
        return List.of(
                time,
                time.plus(-1).times(rate).apply(Op.EXP),
                Double.isInfinite(boundaryLayer)
                        ? time.plus(-1).times(rate / 4).apply(Op.EXP)
                        : logarithmic(time, boundaryLayer / problem.length()));
    }

    /**
     * The logarithm of the time left plus the boundary layer, scaled to run from 1 at the start to −1 at the horizon.
     * The boundary layer is given as a share of the horizon.
     */
    private static Expr logarithmic(Expr time, double boundaryLayer) {
        Expr left = Expr.ONE.minus(time).times(0.5 / boundaryLayer).max(Expr.constant(-0.5));
        return left.plus(1)
                .apply(Op.LOG)
                .times(2 / Math.log1p(1 / boundaryLayer))
                .plus(-1);
    }

    private Expr embed(Expr z, double cosineShift, List<Expr> extra) {
        List<Expr> parts = runs(z, false);
        parts.addAll(extra);
        for (Expr angles : runs(z, true)) {
            parts.addAll(List.of(angles.apply(Op.SIN), angles.apply(Op.COS).plus(cosineShift)));
        }
        return Expr.concat(parts);
    }

    /** The slices of z that hold consecutive angles, or consecutive other states and inputs. */
    private List<Expr> runs(Expr z, boolean periodic) {
        List<Axis> axes =
                analysis.problem().layout().variables().stream().limit(z.size()).toList();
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
    Expr offsets(Expr point) {
        MovingGoal goal = analysis.movingGoal();
        if (goal != null) {
            return embed(offsetFrom(goal.state(), point), -1, List.of());
        }
        int count = analysis.problem().layout().variables().size();
        List<Equilibrium> equilibria = analysis.analysed().equilibria();
        double[] origin = Vectors.of(
                count,
                i -> equilibria.isEmpty() || i >= analysis.problem().dimension()
                        ? 0
                        : normalisation.normalised(equilibria.get(0).state(), i));
        return embed(reduced(point).slice(0, count).minus(Expr.constant(origin)), -1, List.of());
    }

    /** The squared length of the {@link #offsets}, scaled to be about 1 at a typical start. */
    Expr distance(Expr z) {
        return offsets(z).square().sum().times(UNIFORM / z.size());
    }
}
