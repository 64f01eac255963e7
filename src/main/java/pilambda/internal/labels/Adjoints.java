package pilambda.internal.labels;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.law.Minimiser;
import pilambda.internal.policy.ClosedLoop;
import pilambda.internal.problem.Problem;

/** Compiles the derivatives of a closed loop that carry labels backward. The loop keeps each program once it is made. */
public final class Adjoints {
    private final ClosedLoop loop;
    private final AnalysedProblem analysed;
    private final Expr estimate;
    private final Expr softness;
    private final Expr control;
    private final @Nullable Minimiser minimiser;

    public Adjoints(ClosedLoop loop) {
        this.loop = loop;
        analysed = loop.analysed();
        estimate = loop.feedback().estimate();
        softness = loop.feedback().softness();
        control = loop.feedback().control();
        minimiser = loop.feedback().minimiser();
    }

    /** Compiles all that training under a rule will need, and throws if the formulas are too large. */
    public void compile(Rule rule) {
        requireNonNull(analysed.problem().hasNoise() ? alongPath() : alongCharacteristic(rule));
    }

    /**
     * The program for the backward pass along a characteristic. Its arguments are the point, λ̂, the softness, the
     * label λ, and the weight of the {@link Penalty}. Its results are H at λ̂, including the penalty, and two
     * vectors s and v such that d(λ − λ̂)/dt = ρλ − s − ∇²Φ̂·v. The caller supplies the product with the network's
     * Hessian.
     */
    Program alongCharacteristic(Rule rule) {
        // A fixed law comes with no λ̂ to lag behind, so both rules evaluate it exactly.
        Rule applied = loop.isGreedy() ? rule : Rule.EXACT;
        return loop.program(applied, () -> characteristicProgram(applied));
    }

    private Program characteristicProgram(Rule rule) {
        Problem problem = analysed.problem();
        Expr point = problem.point();
        Expr label = Expr.input(point.size());
        Expr source;
        Expr direction = problem.dynamics().flow();
        if (minimiser == null) {
            source = Derivative.gradient(loop.closed(problem.hamiltonian(label)), point);
        } else if (rule == Rule.LAGGED) {
            // This is the gradient of min H at a fixed λ̂. An active constraint c adds its multiplier times ∇ₓc to ∇ₓH.
            Expr hamiltonian = problem.hamiltonian(estimate);
            source = problem.hasConstraints()
                    ? throughMinimiser(minimiser, hamiltonian).get(0)
                    : Derivative.gradient(hamiltonian, point);
        } else {
            List<Expr> parts = throughMinimiser(minimiser, problem.hamiltonian(label));
            source = parts.get(0);
            direction = direction.plus(parts.get(1));
        }
        Expr weight = Expr.input(1);
        Expr penalty = weight.times(Penalty.of(analysed));
        return new Program(
                List.of(point, estimate, softness, label, weight),
                List.of(
                        loop.closed(problem.dynamics().generator(estimate).plus(analysed.runningCost()))
                                .plus(penalty),
                        loop.closed(source).plus(Derivative.gradient(penalty, point)),
                        loop.closed(direction)));
    }

    /**
     * The program for the backward pass along a sample path. It differentiates F = w·(l + penalty) + g·p + (σξ)·q with
     * respect to the point, in closed loop. The caller chooses the weight w and the vectors p, q and ξ, so that one
     * program gives both the gradient of the HJB residual and the transposed Jacobian of a step.
     *
     * <p>The arguments are the point, λ̂, the softness, the law's control, w with the weight of the penalty, p,
     * ξ and q. The results are two vectors s and v such that ∇F = s + ∇²Φ̂·v, and then w·penalty.
     */
    Program alongPath() {
        return loop.program(Adjoints.class, this::pathProgram);
    }

    private Program pathProgram() {
        Problem problem = analysed.problem();
        Expr point = problem.point();
        Expr weights = Expr.input(2);
        Expr p = Expr.input(point.size());
        Expr q = Expr.input(point.size());
        Expr penalty = weights.component(0).times(weights.component(1).times(Penalty.of(analysed)));
        Expr total = weights.component(0)
                .times(analysed.runningCost())
                .plus(penalty)
                .plus(problem.dynamics().flow().dot(p))
                .plus(problem.dynamics().shock().dot(q));
        List<Expr> parts = minimiser == null
                ? List.of(Derivative.gradient(loop.closed(total), point), Expr.filled(estimate.size(), 0))
                : throughMinimiser(minimiser, total);
        return new Program(
                List.of(
                        point,
                        estimate,
                        softness,
                        problem.control(),
                        weights,
                        p,
                        problem.noise().white(),
                        q),
                List.of(parts.get(0), parts.get(1), penalty));
    }

    /**
     * Differentiates f(x, a(x, λ̂)), where a is the minimiser's control. Returns the gradient with respect to x and
     * that with respect to λ̂. Both include the change of the control, by the implicit function theorem.
     */
    private List<Expr> throughMinimiser(Minimiser law, Expr function) {
        Expr z = Expr.input(control.size());
        Map<Expr, Expr> response = Map.of(
                z, law.response(Derivative.gradient(function, analysed.problem().control())));
        Expr turn = law.slope().dot(z);
        return List.of(
                Graphs.substitute(
                        Derivative.gradient(
                                function.minus(turn), analysed.problem().point()),
                        response),
                Graphs.substitute(Derivative.gradient(turn, estimate), response).negate());
    }
}
