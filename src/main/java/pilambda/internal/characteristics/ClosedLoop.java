package pilambda.internal.characteristics;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.problem.Minimiser;
import pilambda.internal.problem.Outline;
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
                List.of(closed(plant.problem().dynamics().flow()), closed(plant.runningCost()), applied()));
    }

    /** The law that minimises H. A control that would jump gets the penalty ½·softness·(u − u*)², see {@link Policy}. */
    public static ClosedLoop greedy(Plant plant) {
        return greedy(plant, plant.outline());
    }

    /** The same law with the barriers of another outline of the plant. */
    public static ClosedLoop greedy(Plant plant, Outline guarded) {
        Problem problem = plant.problem();
        Expr softness = Expr.input(problem.controls().size());
        Expr penalty = plant.structure().jumps()
                ? softness.dot(problem.control()
                                .minus(Expr.constant(plant.steadyControl()))
                                .square())
                        .times(0.5)
                : Expr.ZERO;
        Minimiser minimiser = new Minimiser(guarded, penalty);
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
        return plant.problem().under(applied(), graph);
    }

    /** The control that the plant's actuators deliver. They saturate at their own bounds, which may not be the model's. */
    private Expr applied() {
        Problem actual = plant.problem();
        return actual.controls().equals(model.problem().controls())
                ? control
                : control.clip(actual.lowerBounds(), actual.upperBounds());
    }

    /** From the point, λ̂ and the softness to the flow, the running cost and the control. */
    public Program forward() {
        return forward;
    }

    /** See {@link Adjoints#alongCharacteristic}. */
    Program backward(Rule rule) {
        // A fixed law comes with no λ̂ to lag behind, so both rules evaluate it exactly.
        return backward.computeIfAbsent(greedy ? rule : Rule.EXACT, adjoints()::alongCharacteristic);
    }

    /** See {@link Adjoints#alongPath}. */
    synchronized Program pullBack() {
        pullBack = pullBack != null ? pullBack : adjoints().alongPath();
        return pullBack;
    }

    private Adjoints adjoints() {
        return new Adjoints(plant, estimate, softness, control, minimiser);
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
}
