package pilambda.internal.characteristics;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.problem.Boundaries;
import pilambda.internal.problem.Minimiser;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/** The plant under a control law, compiled. The law may use λ̂, the gradient of some value function. */
public final class ClosedLoop {
    private final Plant model;
    private final Scenario scenario;
    private final Plant plant;
    private final Expr estimate;
    private final Expr softness;
    private final Expr control;
    private final @Nullable Minimiser minimiser;
    private final boolean greedy;
    private final Program forward;
    private final @Nullable Program crossing;
    private final Map<Rule, Program> backward = new ConcurrentHashMap<>();

    private @Nullable Program open;
    private @Nullable Program guard;
    private @Nullable Program shock;
    private @Nullable Program pullBack;

    private ClosedLoop(
            Plant model,
            Scenario scenario,
            Expr softness,
            Expr control,
            @Nullable Minimiser minimiser,
            boolean greedy) {
        this.greedy = greedy;
        this.model = model;
        this.scenario = scenario;
        this.plant = Objects.requireNonNullElse(scenario.actual(), model);
        this.estimate = minimiser == null ? Expr.input(model.problem().costateSize()) : minimiser.costate();
        this.softness = softness;
        this.control = control;
        this.minimiser = minimiser;
        this.crossing = plant.problem().hasTarget() ? Crossing.compile(plant) : null;
        this.forward = new Program(
                List.of(plant.problem().point(), estimate, softness),
                List.of(closed(plant.problem().dynamics().flow()), closed(plant.runningCost()), control));
    }

    /** The law that minimises H. A control that would jump gets the penalty ½·softness·(u − u*)², see {@link Policy}. */
    public static ClosedLoop greedy(Plant plant) {
        return greedy(plant, Boundaries.HIGHEST_ORDER);
    }

    /** The same law with barriers only for the constraints up to an order. */
    public static ClosedLoop greedy(Plant plant, int order) {
        Problem problem = plant.problem();
        Expr softness = Expr.input(problem.controls().size());
        Expr penalty = plant.structure().jumps()
                ? softness.dot(problem.control()
                                .minus(Expr.constant(plant.steadyControl()))
                                .square())
                        .times(0.5)
                : Expr.ZERO;
        Minimiser minimiser = new Minimiser(plant.outline().guardedUpTo(order), penalty);
        return new ClosedLoop(plant, Scenario.NOMINAL, softness, minimiser.control(), minimiser, true);
    }

    /** A law given as a graph of the point, and then moved as little as it takes to keep the constraints. */
    public static ClosedLoop fixed(Plant plant, Expr law) {
        Minimiser filter = plant.problem().hasConstraints() ? Minimiser.nearest(plant.outline(), law) : null;
        return new ClosedLoop(
                plant,
                Scenario.NOMINAL,
                Expr.input(law.size()),
                filter == null ? law : filter.control(),
                filter,
                false);
    }

    /** A finder of crossings for one thread, or null if the problem has no target. */
    @Nullable
    Crossing crossing() {
        return crossing == null ? null : new Crossing(plant, crossing);
    }

    /** The same law in another scenario. */
    public ClosedLoop under(Scenario other) {
        return new ClosedLoop(model, other, softness, control, minimiser, greedy);
    }

    public Scenario scenario() {
        return scenario;
    }

    /** The plant that the law was made for. */
    public Plant model() {
        return model;
    }

    public boolean isGreedy() {
        return greedy;
    }

    /** From the point, λ̂ and any control to the flow and the running cost, and then the model's flow, H and ∇ₓH at that λ̂. */
    synchronized Program open() {
        if (open == null) {
            Problem problem = plant.problem();
            Expr hamiltonian = model.problem().hamiltonian(estimate);
            open = new Program(
                    List.of(problem.point(), estimate, problem.control()),
                    List.of(
                            problem.dynamics().flow(),
                            plant.runningCost(),
                            model.problem().dynamics().flow(),
                            hamiltonian,
                            Derivative.gradient(hamiltonian, problem.point())));
        }
        return open;
    }

    /** From the point and any control to the nearest one that keeps the model's constraints. */
    synchronized Program guard() {
        if (guard == null) {
            Expr wanted = Expr.input(control.size());
            guard = new Program(List.of(model.problem().point(), wanted), List.of(model.filtered(wanted)));
        }
        return guard;
    }

    /** The plant that the law acts on. */
    public Plant plant() {
        return plant;
    }

    private Expr closed(Expr graph) {
        return Graphs.substitute(graph, Map.of(plant.problem().control(), control));
    }

    /** From the point, λ̂ and the softness to the flow, the running cost and the control. */
    public Program forward() {
        return forward;
    }

    /**
     * From the point, λ̂, the softness, the label λ and the weight of the {@link Penalty} to three results: H at λ̂, and two vectors s and v. Along the
     * characteristic, d(λ − λ̂)/dt = ρλ − s − ∇²Φ̂·v.
     */
    Program backward(Rule rule) {
        return backward.computeIfAbsent(rule, this::compileBackward);
    }

    /** Compiles all that training under a rule will need, and throws if the formulas are too large. */
    public void compile(Rule rule) {
        requireNonNull(plant.problem().hasNoise() ? pullBack() : backward(rule));
    }

    /** From the point, any control and ΔW to σΔW. */
    synchronized Program shock() {
        if (shock == null) {
            Problem problem = plant.problem();
            shock = new Program(
                    List.of(problem.point(), problem.control(), problem.noise().white()),
                    List.of(problem.dynamics().shock()));
        }
        return shock;
    }

    /**
     * For {@link PathAdjoint}, the gradient in closed loop of F = weight·(l + penalty) + g·p + σ(white)·q. Its arguments are the
     * point, λ̂, the softness, the law's control, the weight with that of the guidance, p, white and q. Its results are two
     * vectors s and v, with the gradient being s + ∇²Φ̂·v, and the weighted penalty.
     */
    synchronized Program pullBack() {
        if (pullBack == null) {
            Problem problem = plant.problem();
            Expr point = problem.point();
            Expr weights = Expr.input(2);
            Expr p = Expr.input(point.size());
            Expr q = Expr.input(point.size());
            Expr penalty = weights.component(0)
                    .times(weights.component(1))
                    .times(Penalty.of(plant).component(1));
            Expr total = weights.component(0)
                    .times(plant.runningCost())
                    .plus(penalty)
                    .plus(problem.dynamics().flow().dot(p))
                    .plus(problem.dynamics().shock().dot(q));
            List<Expr> parts = minimiser == null
                    ? List.of(Derivative.gradient(closed(total), point), Expr.filled(estimate.size(), 0))
                    : throughMinimiser(minimiser, total);
            pullBack = new Program(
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
        return pullBack;
    }

    /** The gradients in the point and in λ̂ of a function of the point and the control, with the control following both. */
    private List<Expr> throughMinimiser(Minimiser law, Expr function) {
        Expr z = Expr.input(control.size());
        Map<Expr, Expr> response = Map.of(
                z, law.response(Derivative.gradient(function, plant.problem().control())));
        Expr turn = law.slope().dot(z);
        return List.of(
                Graphs.substitute(
                        Derivative.gradient(
                                function.minus(turn), plant.problem().point()),
                        response),
                Graphs.substitute(Derivative.gradient(turn, estimate), response).negate());
    }

    private Program compileBackward(Rule rule) {
        Problem problem = plant.problem();
        Expr point = problem.point();
        Expr label = Expr.input(point.size());
        Expr source;
        Expr direction = problem.dynamics().flow();
        if (minimiser == null) {
            // A fixed law comes with no λ̂ to lag behind, so both rules evaluate it exactly.
            source = Derivative.gradient(closed(problem.hamiltonian(label)), point);
        } else if (rule == Rule.LAGGED && greedy && !problem.hasConstraints()) {
            source = Derivative.gradient(problem.hamiltonian(estimate), point);
        } else {
            List<Expr> parts = throughMinimiser(minimiser, problem.hamiltonian(label));
            source = parts.get(0);
            direction = direction.plus(parts.get(1));
        }
        Expr weight = Expr.input(2);
        Expr terms = Penalty.of(plant);
        Expr penalty = weight.component(0)
                .times(terms.component(0))
                .plus(weight.component(1).times(terms.component(1)));
        return new Program(
                List.of(point, estimate, softness, label, weight),
                List.of(
                        closed(problem.dynamics().generator(estimate).plus(plant.runningCost()))
                                .plus(penalty),
                        closed(source).plus(Derivative.gradient(penalty, point)),
                        closed(direction)));
    }
}
