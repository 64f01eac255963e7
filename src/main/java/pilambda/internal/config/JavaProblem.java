package pilambda.internal.config;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Node;
import pilambda.problem.ControlProblem;
import pilambda.problem.Variable;

/** Brings a {@link ControlProblem} into the form that a problem from a file has. */
public final class JavaProblem {
    private JavaProblem() {}

    /** Creates the class that a configuration names, through its public constructor without arguments. */
    public static ControlProblem instantiate(Node name) {
        return (ControlProblem)
                UserClass.instantiate(name, "implement pilambda.problem.ControlProblem", ControlProblem.class);
    }

    /** The keys of a {@code problem} section that the code itself provides. */
    static Node describe(ControlProblem code, Node section) {
        section.allow(
                "class",
                "name",
                "starts",
                "equilibrium",
                "states",
                "inputs",
                "controls",
                "discount",
                "constraints",
                "until",
                "terminal",
                "noises",
                "dynamics",
                "start",
                "horizon",
                "final",
                "period");
        Map<String, Node> states = new LinkedHashMap<>();
        Map<String, Node> controls = new LinkedHashMap<>();
        code.states()
                .forEach(state -> states.put(
                        state.name(),
                        Node.mapping("range", limits(state), "periodic", String.valueOf(state.isPeriodic()))));
        Map<String, Node> inputs = new LinkedHashMap<>();
        code.inputs()
                .forEach(input -> inputs.put(
                        input.name(),
                        Node.mapping(
                                "range",
                                limits(input),
                                "periodic",
                                String.valueOf(input.isPeriodic()),
                                "default",
                                input.defaultValue().isPresent()
                                        ? String.valueOf(input.defaultValue().getAsDouble())
                                        : null)));
        code.controls().forEach(control -> controls.put(control.name(), Node.mapping("bounds", limits(control))));
        if (states.size() + inputs.size() + controls.size()
                < code.states().size() + code.inputs().size() + code.controls().size()) {
            throw section.error("two states, inputs or controls have the same name");
        }
        Node described = Node.mapping(
                "states",
                states,
                "inputs",
                inputs.isEmpty() ? null : inputs,
                "controls",
                controls,
                "discount",
                String.valueOf(code.discount()));
        Node whole = section.with("class", Node.of(code.getClass().getName(), ""));
        for (Map.Entry<String, Node> entry : described.entries().entrySet()) {
            Node given = section.get(entry.getKey());
            if (given.isPresent() && !given.isSameAs(entry.getValue())) {
                throw given.error(
                        "differs from what the class " + code.getClass().getName() + " says");
            }
            whole = whole.with(entry.getKey(), entry.getValue());
        }
        return whole;
    }

    private static List<String> limits(Variable variable) {
        return List.of(String.valueOf(variable.low()), String.valueOf(variable.high()));
    }

    /** The rates, and then the running cost. */
    static Expr ratesAndCost(ControlProblem code, Expr point, Expr control, int d) {
        return Expr.external(
                (in, out) -> {
                    double[] rate = new double[d];
                    code.dynamics(in[0], in[1], rate);
                    System.arraycopy(rate, 0, out, 0, d);
                    out[d] = code.cost(in[0], in[1]);
                },
                d + 1,
                List.of(point, control));
    }
}
