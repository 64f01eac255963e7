package pilambda.internal.trajopt;

import org.jspecify.annotations.Nullable;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;

/**
 * One local optimum from one start, on its way from a coarse mesh to one that is fine enough. It serves one thread at a time.
 *
 * <p>Each round halves the intervals in which the last round moved the control most, and those in which a constraint is broken
 * between the places where it is imposed. It ends when the cost no longer changes, and {@link Confirmation} agrees with it.
 */
final class Route {
    /** The share of the cost's size by which it may still change in a round, and differ from the confirmed cost. */
    private static final double SETTLED = 1e-4;

    /** If the rounds run out, a cost that is within this share is still good enough to report. */
    static final double ACCEPTABLE = 1e-3;

    /** In spreads: the excess that refinement aims to stay below, and the one beyond which a trajectory is not feasible. */
    private static final double KEPT = 2e-5;

    static final double BROKEN = 1e-3;

    /** A route that misses by more than this is not refined. One that misses by less may only lack a finer mesh. */
    private static final double HOPELESS = 0.3;

    /** The error of all steps together, in the sizes of the states and the cost. */
    private static final double STEP_ERROR = 2e-5;

    /** An interval is halved again if its control moved by at least this share of the largest move, weighted by its length. */
    private static final double MOVED = 0.03;

    /** With these, a switch is placed to within a thousandth of a first interval. */
    private static final int ROUNDS = 10;

    /** Refinement is given up after so many solves in a row that do not converge. */
    private static final int FAILURES = 2;

    /** No round begins beyond this many intervals, and no extension leads beyond it. That bounds the work. */
    private static final int MOST_INTERVALS = 1500;

    private final Formulation formulation;
    private final @Nullable OpenEnd open;
    private final double[] start;
    private final Workers workers;
    private final int d;
    private Transcription program;
    private InteriorPoint.Result solution;
    private Confirmation.@Nullable Report report;

    /** For each interval, how far the last round moved its control. All count alike before the first. */
    private double[] moves;

    private double change = Double.POSITIVE_INFINITY;
    private int rounds;
    private int failures;
    private double extensionChange = Double.POSITIVE_INFINITY;

    /**
     * Solves from the first guess of this number, on its coarse mesh.
     *
     * @param open null if the horizon is finite or free
     */
    Route(Formulation formulation, @Nullable OpenEnd open, double[] start, int number, Workers workers) {
        this.formulation = formulation;
        this.open = open;
        this.start = start;
        this.workers = workers;
        d = formulation.problem().dimension();
        Guesses guesses =
                new Guesses(formulation, formulation.ending() == Formulation.Ending.OPEN ? open : null, start, number);
        Iterate guess = guesses.draw();
        program = new Transcription(formulation, start, guess.mesh());
        solution = InteriorPoint.search(
                program,
                guess,
                guesses.isDriven() ? InteriorPoint.Effort.FOLLOWING : InteriorPoint.Effort.SEARCH,
                workers);
        moves = new double[guess.mesh().size()];
    }

    /** The cost on the present mesh. */
    double cost() {
        return solution.cost();
    }

    /** What differences between costs are measured against. */
    double size() {
        return solution.scaling().sizeOf(cost());
    }

    /** How far the optimiser's own equations and conditions are from holding, in spreads. It is infinite if they are undefined. */
    double violation() {
        return Double.isFinite(solution.violation() + cost()) ? solution.violation() : Double.POSITIVE_INFINITY;
    }

    boolean isConverged() {
        return solution.converged();
    }

    Confirmation.Report report() {
        if (report == null) {
            report = new Confirmation(formulation, open, start, solution).run();
        }
        return report;
    }

    /** The confirmed trajectory, if it is feasible and the optimiser has converged on it. */
    @Nullable
    OptimalTrajectory accepted() {
        return solution.converged()
                        && report().miss() <= BROKEN
                        && Math.max(meshError(), doubt()) <= ACCEPTABLE * size()
                ? report().trajectory()
                : null;
    }

    /** How far the mesh may still put the cost off. At an open end the optimiser's cost and the confirmed one count the tail differently. */
    private double meshError() {
        OptimalTrajectory found = report().trajectory();
        if (found == null) {
            return Double.POSITIVE_INFINITY;
        }
        double confirmed =
                formulation.ending() == Formulation.Ending.OPEN ? found.runningCost() + endCost() : found.value();
        return Math.max(Math.abs(confirmed - cost()), change);
    }

    private double endCost() {
        double[][] nodes = solution.iterate().nodes();
        return program.atEnd(nodes[nodes.length - 1])[0];
    }

    /**
     * Refines until the cost is settled, and then holds the controls for the period if there is one.
     *
     * @param least how long at least an open end is put off
     */
    void finish(double least) {
        while (formulation.ending() == Formulation.Ending.OPEN
                && moves.length <= MOST_INTERVALS / 2
                && violation() <= BROKEN
                && (solution.iterate().times(d)[moves.length] < least
                        || (doubt() > SETTLED * size() && solution.converged()))) {
            extend();
        }
        settle();
        double period = formulation.problem().manoeuvre().period();
        if (period > 0 && violation() <= BROKEN) {
            hold(period);
        }
    }

    private void settle() {
        while (rounds < ROUNDS
                && failures < FAILURES
                && moves.length <= MOST_INTERVALS
                && !(solution.converged() && meshError() <= SETTLED * size() && report().miss() <= KEPT)
                && (rounds < 2 ? violation() < HOPELESS : violation() <= BROKEN)) {
            refine();
        }
    }

    /** One round. */
    void refine() {
        rounds++;
        Remeshing remeshing = new Remeshing(program, solution.iterate());
        double[] strain = report().strain();
        double[] excess = Vectors.of(
                moves.length, k -> remeshing.error(k, solution.scaling(), size()) * moves.length / STEP_ERROR);
        double least = change > SETTLED * size() ? MOVED * Vectors.quantile(moves, 1) : Double.POSITIVE_INFINITY;
        double before = cost();
        solve(remeshing.refined(k -> moves[k] >= least || strain[k] > KEPT, excess));
        change = Math.abs(cost() - before);
    }

    private void extend() {
        double before = cost();
        solve(new Remeshing(program, solution.iterate()).doubled());
        moves = new double[moves.length];
        extensionChange = Math.abs(cost() - before);
    }

    /** How far off the cost beyond an open end may be: as is expected there, or as much as the last extension changed it. */
    private double doubt() {
        return Math.min(report().doubt(), extensionChange);
    }

    private void solve(Iterate guess) {
        program = new Transcription(formulation, start, guess.mesh());
        // The size of the cost was measured about a first guess, which may have been far too tame.
        double measured = rounds <= 1 && solution.converged()
                ? Scaling.measured(program, guess).cost()
                : 0;
        Scaling scaling = Scaling.of(
                formulation, guess, Math.max(measured, solution.scaling().cost()));
        solution = new InteriorPoint(program, guess, scaling, InteriorPoint.Effort.REFINEMENT, workers).solve();
        report = null;
        failures = solution.converged() ? 0 : failures + 1;
        double[][] controls = solution.iterate().controls();
        int n = formulation.nodeSize();
        moves = Vectors.of(
                controls.length,
                k -> Math.sqrt(scaling.weights()[k])
                        * Vectors.norm(Vectors.of(
                                controls[k].length,
                                j -> (controls[k][j] - guess.controls()[k][j]) / scaling.variables()[n + j])));
    }

    /** Goes over to a mesh of periods. If a free end then lies more than a period beyond the last whole one, there must be more. */
    private void hold(double period) {
        Iterate unheld = solution.iterate();
        double over;
        do {
            double[] times = solution.iterate().times(d);
            double duration = times[times.length - 1] - times[0];
            long periods = (long) Math.ceil(duration / period * (1 - OdeStepper.INSTANT)) - 1;
            Mesh mesh = FirstMesh.held(formulation, unheld, periods);
            solve(new Remeshing(program, solution.iterate()).onto(mesh, duration - periods * period));
            over = solution.iterate().freeDuration(d) / period - 1;
        } while (over > SETTLED && solution.converged());
        rounds = ROUNDS - 2;
        change = 0;
        settle();
    }
}
