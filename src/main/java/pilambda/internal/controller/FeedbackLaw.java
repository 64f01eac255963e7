package pilambda.internal.controller;

import java.util.List;
import java.util.function.Supplier;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Kernel;
import pilambda.internal.formula.Program;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/** The control, value and λ at single points. It serves one thread at a time, and allocates nothing. */
public final class FeedbackLaw {
    private final ValueFunction.Evaluator evaluator;
    private final Kernel minimiser;
    private final double[][] points;
    private final double[] values = new double[1];
    private final double[][] gradients;
    private final double[][] in;
    private final double[][] out = new double[1][];
    private final Problem problem;

    private FeedbackLaw(Problem problem, ValueFunction value, Program law) {
        this.problem = problem;
        evaluator = value.evaluator();
        minimiser = law.newKernel();
        points = new double[1][problem.pointSize()];
        gradients = new double[1][problem.pointSize()];
        in = new double[][] {points[0], gradients[0]};
    }

    /** Compiles once, and gives each caller a law of its own. */
    public static Supplier<FeedbackLaw> factory(Plant plant, LawKind kind, ValueFunction value) {
        Expr costate = Expr.input(plant.problem().pointSize());
        Program law = new Program(List.of(plant.problem().point(), costate), List.of(kind.control(plant, costate)));
        return () -> new FeedbackLaw(plant.problem(), value, law);
    }

    /** Evaluates the network. The other methods then speak of this point. */
    public FeedbackLaw at(double time, double[] state, double[] inputs) {
        problem.layout().fill(points[0], state, inputs, time);
        evaluator.evaluate(1, points, values, gradients);
        return this;
    }

    /** The same at a whole point. */
    public FeedbackLaw at(double[] point) {
        return at(problem.layout().time(point), point, problem.layout().inputs(point));
    }

    /** The value, with the user's sign. */
    public double value() {
        return problem.sign() * values[0] + 0.0;
    }

    /** The value's gradient in the state, with the user's sign. */
    public void gradient(double[] into) {
        for (int i = 0; i < problem.dimension(); i++) {
            into[i] = problem.sign() * gradients[0][i] + 0.0;
        }
    }

    public void control(double[] into) {
        out[0] = into;
        minimiser.run(in, out);
    }
}
