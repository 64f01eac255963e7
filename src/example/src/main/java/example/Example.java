package example;

import java.nio.file.Path;
import java.util.List;
import pilambda.Controller;
import pilambda.Training;
import pilambda.problem.ControlProblem;
import pilambda.problem.Variable;

/** Trains a problem and a network that are both written in Java. The optimal control is u = -x - x^3. */
public final class Example implements ControlProblem {
    @Override
    public List<Variable> states() {
        return List.of(Variable.of("x", -1, 1));
    }

    @Override
    public List<Variable> controls() {
        return List.of(Variable.unbounded("u"));
    }

    @Override
    public void dynamics(double[] x, double[] u, double[] rate) {
        rate[0] = u[0];
    }

    @Override
    public double cost(double[] x, double[] u) {
        return Math.pow(x[0] + Math.pow(x[0], 3), 2) + u[0] * u[0];
    }

    public static void main(String[] arguments) {
        Path directory = Path.of(arguments.length > 0 ? arguments[0] : "runs/example");
        Controller controller = Training.of(new Example())
                .network(new WaveNetwork())
                .set("training.iterations", "5")
                .onIteration(System.out::println)
                .overwrite()
                .run(directory);
        System.out.println(controller.verdict());
        System.out.println("u(0.5) = " + controller.control(new double[] {0.5})[0]);
    }
}
