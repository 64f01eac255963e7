package pilambda.internal.trajopt;

import java.util.Arrays;
import java.util.function.BiFunction;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;

/**
 * Solves a {@link Transcription} by a primal-dual interior-point method with exact second derivatives. It follows Wächter and
 * Biegler (2006), but the conditions are elastic, as {@link Slacks} explains, so it needs no phase that restores feasibility.
 * One instance makes one solve.
 */
final class InteriorPoint {
    /**
     * How a solve begins, and how far it goes.
     *
     * @param barrier the first barrier parameter μ, in sizes of the cost
     * @param room how far inside its bounds each control is put at first, in its size
     * @param tolerance the share of the cost that the last barrier may add
     * @param floor μ stays at or above this, in sizes of the cost, while the solve goes on to its tolerance
     */
    record Effort(double barrier, double room, double tolerance, int iterations, double floor) {
        /** From a rough guess. The result only has to rank routes, and to start a finer solve. */
        static final Effort SEARCH = new Effort(0.03, 0.05, 1e-3, 150, 0);

        /** The same from a guess that obeys the dynamics. A high barrier would push its controls to the middle, and erase it. */
        static final Effort FOLLOWING = new Effort(1e-3, 0.005, 1e-3, 150, 0);

        /** From the solution on a coarser mesh. */
        static Effort refinement(Precision precision) {
            return new Effort(
                    Math.max(precision.settled() / 10, 1e-4), 1e-3, precision.tolerance(), 200, precision.barrier());
        }
    }

    /**
     * Where a solve ended.
     *
     * @param violation the largest, of any condition in its spreads and of any defect in its state's size
     * @param barrier see {@link OptimalTrajectory}
     * @param feedback gives the change of an interval's controls for an offset of its first state
     */
    record Result(
            Iterate iterate,
            Scaling scaling,
            double cost,
            double violation,
            double barrier,
            boolean converged,
            BiFunction<Integer, double[], double[]> feedback) {}

    /** μ falls by this factor once the optimality conditions hold to within the given multiple of what the barrier adds. */
    private static final double SHRINK = 0.2;

    private static final double CENTRED = 10;

    /** A step goes at most this share of the way to a bound. */
    private static final double TO_BOUNDARY = 0.99;

    /** The damping that is tried first if the Hessian needs any, its factors up and down, and its limits. */
    private static final double FIRST_DAMPING = 1e-3;

    private static final double MORE_DAMPING = 8;
    private static final double LESS_DAMPING = 3;
    private static final double LEAST_DAMPING = 1e-9;
    private static final double MOST_DAMPING = 1e10;

    /** A step is halved this often at most. A direction that needs more is a poor one, and is sought again with more damping. */
    private static final int HALVINGS = 7;

    /** A step that the bounds cut below the first share calls for damping, if it is long. Below the second it is a poor one. */
    private static final double SHORT = 0.1;

    private static final double JAMMED = 1e-3;

    /** A control of so many of its sizes is running off to infinity. */
    private static final double UNBOUNDED = 1e8;

    /** After so many poor directions in a row, the solve has stalled. */
    private static final int SETBACKS = 8;

    /** Kinks are rounded over this multiple of √μ of their spread, which is about how near the barrier lets a bound be approached. */
    private static final double ROUNDING = 0.3;

    /** A solve ends only once the sum of the defects, in the states' sizes, is below this share of its tolerance. */
    private static final double CLOSED = 0.3;

    /**
     * A free duration is held near its guess with a stiffness of this multiple of μ², in sizes of the cost. It is firm at first, so that
     * a trajectory meets its conditions before it is hurried, and has faded to nothing by the end.
     */
    private static final double HOLD = 3000;

    /** Damping inflates the costates, and they call for more damping in turn. Beyond this much they are scaled back. */
    private static final double RUNAWAY = 10;

    /** The stages of {@link #relax}. In the first, drifting by a state's size costs five sizes of the cost. */
    private static final double[] SOFTNESS = {0.1, 0.003};

    /** A stage ends after so many steps, or after one that gains less than this share of the cost's size. */
    private static final int SOFT_STEPS = 15;

    private static final double SOFT_GAIN = 0.003;

    private final Transcription program;
    private final Scaling scaling;
    private final Effort effort;
    private final Slacks slacks;
    private final NewtonSystem system;
    private final Workers workers;
    private final int d;
    private final double guessed;
    private final double floor;
    private Iterate iterate;
    private Transcription.Values values;
    private final StepFilter filter;
    private double softness;
    private double mu;

    /** What μ would be if it had no floor. It says how exactly the present problem is to be solved. */
    private double aim;

    private double damping;
    private double applied;
    private double leastDamping;

    /** @param workers is only asked whether to stop */
    InteriorPoint(Transcription program, Iterate guess, Scaling scaling, Effort effort, Workers workers) {
        this.program = program;
        this.scaling = scaling;
        this.effort = effort;
        this.workers = workers;
        d = program.formulation().problem().dimension();
        slacks = new Slacks(program, scaling);
        system = new NewtonSystem(program, scaling);
        iterate = inside(guess);
        guessed = guess.freeDuration(d);
        floor = effort.floor() == 0
                ? 0
                : effort.floor() * scaling.sizeOf(program.evaluate(guess).cost());
        setBarrier(effort.barrier() * scaling.cost());
        values = program.evaluate(iterate);
        slacks.centre(values.conditions(), mu, effort.room(), guess.endMultipliers());
        filter = new StepFilter(infeasibility(values, slacks.none(), 0));
    }

    /** Solves from a rough guess. */
    static Result search(Transcription program, Iterate guess, Effort effort, Workers workers) {
        program.round(ROUNDING * Math.sqrt(effort.barrier()));
        InteriorPoint method = new InteriorPoint(program, guess, Scaling.measured(program, guess), effort, workers);
        if (effort.equals(Effort.SEARCH)) {
            method.relax();
        }
        return method.solve();
    }

    private Iterate inside(Iterate guess) {
        int n = program.formulation().nodeSize();
        double[][] controls =
                Arrays.stream(guess.controls()).map(double[]::clone).toArray(double[][]::new);
        for (double[] ends : controls) {
            for (Transcription.Bound bound : program.bounds()) {
                double edge = bound.limit() - bound.sign() * effort.room() * bound.size();
                int j = bound.variable() - n;
                ends[j] = bound.sign() > 0 ? Math.min(ends[j], edge) : Math.max(ends[j], edge);
            }
        }
        return new Iterate(guess.mesh(), guess.nodes(), controls, guess.costates(), guess.endMultipliers());
    }

    private void setBarrier(double value) {
        aim = value;
        mu = Math.max(value, floor);
        program.round(ROUNDING * Math.sqrt(mu / scaling.cost()));
        program.holdDuration(guessed, HOLD * scaling.cost() * Math.pow(mu / scaling.cost(), 2));
    }

    /**
     * Brings a guess near to the dynamics, by a penalty on the defects that is raised in stages. Newton steps that must close the defects at
     * once ask for controls beyond their bounds, and jam there.
     */
    private void relax() {
        for (double stage : SOFTNESS) {
            soften(stage);
            for (int round = 0; round < SOFT_STEPS; round++) {
                workers.checkCancelled();
                values = program.expand(iterate, slacks.multipliers());
                double before = standing(values, slacks.none(), 0).objective();
                if (!factor()
                        || (step()
                                && Math.abs(before
                                                - standing(values, slacks.none(), 0)
                                                        .objective())
                                        < SOFT_GAIN)) {
                    break;
                }
            }
        }
        soften(0);
    }

    private void soften(double value) {
        softness = value;
        system.soften(value);
        filter.clear();
    }

    /** The penalty on the defects while the dynamics are soft, in sizes of the cost. */
    private double penalty(Transcription.Values at) {
        double sum = 0;
        for (int k = 0; softness > 0 && k < at.defects().length; k++) {
            for (int i = 0; i < d; i++) {
                sum += scaling.stiffness(k, i) / softness * at.defects()[k][i] * at.defects()[k][i] / 2;
            }
        }
        return sum / scaling.cost();
    }

    Result solve() {
        boolean converged = false;
        int setbacks = 0;
        for (int round = 0;
                round < effort.iterations() && !converged && setbacks < SETBACKS && reach(iterate) < UNBOUNDED;
                round++) {
            workers.checkCancelled();
            values = program.expand(iterate, slacks.multipliers());
            converged = isCentred() && !tighten();
            if (!factor()) {
                break;
            }
            setbacks = converged || step() ? 0 : setbacks + 1;
        }
        program.holdDuration(guessed, 0);
        values = program.evaluate(iterate);
        double[] multipliers = slacks.multipliers();
        Iterate found = new Iterate(
                iterate.mesh(),
                iterate.nodes(),
                iterate.controls(),
                iterate.costates(),
                Arrays.copyOfRange(
                        multipliers, program.firstCondition(iterate.mesh().size()), multipliers.length));
        return new Result(
                found,
                scaling,
                values.cost(),
                Math.max(defects(values), slacks.violation(values.conditions())),
                slacks.isHeld() ? runningBarrier() : 0,
                converged,
                system::feedback);
    }

    /** Whether the iterate solves the problem with the present barrier. */
    private boolean isCentred() {
        double error = system.stationarity(iterate, slacks.multipliers())
                + slacks.complementarity(mu)
                + scaling.cost() * infeasibility(values, slacks.none(), 0);
        return error <= CENTRED * aim * slacks.totalWeight();
    }

    /** Goes on to a problem that is nearer to the true one, by higher prices or a lower barrier. False if there is none. */
    private boolean tighten() {
        double least = effort.tolerance() * scaling.sizeOf(values.cost()) / slacks.totalWeight();
        filter.clear();
        if (slacks.isStrained() && slacks.raisePrices()) {
            return true;
        }
        if (aim <= least / SHRINK) {
            return defects(values) > effort.tolerance() * CLOSED;
        }
        setBarrier(SHRINK * aim);
        values = program.expand(iterate, slacks.multipliers());
        return true;
    }

    /** Factors the Newton system with about the least damping that gives it a minimum. */
    private boolean factor() {
        applied = 0;
        if (leastDamping == 0 && system.factor(values, slacks, mu, 0)) {
            return true;
        }
        damping =
                Math.max(leastDamping, damping == 0 ? FIRST_DAMPING : Math.max(LEAST_DAMPING, damping / LESS_DAMPING));
        while (!system.factor(values, slacks, mu, damping)) {
            damping *= MORE_DAMPING;
            if (damping > MOST_DAMPING) {
                return false;
            }
        }
        applied = damping;
        return true;
    }

    /** Takes a step along the Newton direction. False if none is acceptable, or only a tiny one. */
    private boolean step() {
        double[] rises = new double[program.conditionCount()];
        Iterate change = system.step(iterate, values, rises);
        Slacks.Change moves = slacks.change(values.conditions(), rises, mu);
        StepFilter.Standing now = standing(values, moves, 0);
        double slope = (system.costSlope(change) + slacks.slope(moves, mu)) / scaling.cost();
        // A free duration changes by a factor of e at most, since it stretches every interval at once.
        double stretch = change.nodes()[0].length > d ? Math.abs(change.nodes()[0][d]) : 0;

        double share = Math.min(slacks.longestStep(moves, TO_BOUNDARY), 1 / stretch);
        for (int halvings = 0; halvings <= HALVINGS; halvings++, share /= 2) {
            Iterate trial = iterate.moved(change, share);
            Transcription.Values there = program.evaluate(trial);
            StepFilter.Standing then = standing(there, moves, share);
            // A step that strays from the dynamics must gain more than the straying alone explains.
            boolean honest = (softness == 0 && then.infeasibility() <= now.infeasibility())
                    || then.objective() + priced(there, trial, moves, share, share)
                            <= now.objective() + priced(values, trial, moves, 0, share);
            if (honest && (softness > 0 || filter.accepts(now, then, slope, share))) {
                iterate = applied > RUNAWAY ? trial.withCostatesTimes(RUNAWAY / applied) : trial;
                values = there;
                slacks.move(moves, share, TO_BOUNDARY, mu);
                boolean overshot = halvings > 1 || (share < SHORT && reach(change) > 1);
                leastDamping = overshot
                        ? Math.max(FIRST_DAMPING, LESS_DAMPING * leastDamping)
                        : leastDamping < FIRST_DAMPING ? 0 : leastDamping / MORE_DAMPING;
                return share > JAMMED;
            }
        }
        leastDamping = MORE_DAMPING * Math.max(FIRST_DAMPING, Math.max(damping, leastDamping));
        filter.clear();
        return false;
    }

    /** The largest magnitude of a control, or of its change, in its size. */
    private double reach(Iterate change) {
        int n = program.formulation().nodeSize();
        return Arrays.stream(change.controls())
                .mapToDouble(ends -> Vectors.quantile(
                        Vectors.of(ends.length, j -> Math.abs(ends[j]) / scaling.variables()[n + j]), 1))
                .max()
                .orElse(0);
    }

    /** What the Lagrangian adds to the objective after one share of a step, with the multipliers after another. */
    private double priced(
            Transcription.Values at, Iterate prices, Slacks.Change moves, double share, double dualShare) {
        double sum = slacks.priced(at.conditions(), moves, share, dualShare);
        for (int k = 0; softness == 0 && k < at.defects().length; k++) {
            sum += Vectors.dot(at.defects()[k], prices.costates()[k + 1]);
        }
        return sum / scaling.cost();
    }

    private StepFilter.Standing standing(Transcription.Values at, Slacks.Change moves, double share) {
        return new StepFilter.Standing(
                infeasibility(at, moves, share),
                (at.cost() + slacks.penalty(moves, share, mu)) / scaling.cost() + penalty(at));
    }

    private double infeasibility(Transcription.Values at, Slacks.Change moves, double share) {
        return (softness > 0 ? 0 : defects(at)) + slacks.infeasibility(at.conditions(), moves, share);
    }

    private double defects(Transcription.Values at) {
        double sum = 0;
        for (double[] defect : at.defects()) {
            for (int i = 0; i < d; i++) {
                sum += Math.abs(defect[i]) / scaling.variables()[i];
            }
        }
        return sum;
    }

    /** Each interval bears μ times its share of the time, for the control at each of its ends. */
    private double runningBarrier() {
        double[] times = iterate.times(d);
        return (iterate.mesh().held() ? 1 : 2) * mu * scaling.weights()[0] / (times[1] - times[0]);
    }
}
