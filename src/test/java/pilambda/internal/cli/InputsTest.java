package pilambda.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Controller;
import pilambda.Fixtures;
import pilambda.Training;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.Configuration;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Formula;
import pilambda.internal.formula.Program;
import pilambda.internal.formula.Scope;
import pilambda.internal.formula.Term;
import pilambda.internal.input.Node;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.value.FittedNetwork;
import pilambda.problem.ControlProblem;
import pilambda.problem.Variable;

/** Set-points and parameters at run time, through every command. */
class InputsTest {
    private static final String QUICK =
            "training: {iterations: 3, trajectories: 32, steps: 100}\nnetwork: {hidden: [8]}\n";

    /** Holding x at r costs effort, so the best steady state is r/(1 + a²), at a running cost that is not 0. */
    private static final String TRACKING = Fixtures.scalar("u - a*x", "(x - r)^2 + u^2", "{}")
            + "  inputs: {r: {range: [-1, 1]}, a: {range: [0.5, 2], default: 1}}\n";

    /** The law is u = r − x. */
    private static final String SERVO = Fixtures.scalar("k*u + push", "(x - r)^2 + u^2", "{}")
            + "  inputs: {r: {range: [-1, 1]}}\n  parameters: {k: 1, push: 0}\n";

    @TempDir
    static Path folder;

    private static Path tracking;
    private static Path servo;

    private static Path train(String name, String yaml) {
        Fixtures.cli(
                        "train",
                        Fixtures.write(folder.resolve(name + ".yaml"), yaml + QUICK),
                        "--out",
                        folder.resolve(name))
                .ok();
        return folder.resolve(name);
    }

    @BeforeAll
    static void trainBoth() {
        tracking = train("tracking", TRACKING);
        servo = train("servo", SERVO);
    }

    @Test
    void trackingHasItsClosedFormAcrossTheRanges() {
        Controller controller = Controller.load(tracking);
        SplittableRandom random = new SplittableRandom(1);
        for (int k = 0; k < 50; k++) {
            double x = random.nextDouble(-1, 1);
            double r = random.nextDouble(-1, 1);
            double a = random.nextDouble(0.5, 2);
            double steady = r / (1 + a * a);
            double riccati = Math.hypot(a, 1) - a;
            double offset = x - steady;
            assertThat(controller.control(new double[] {x}, new double[] {r, a})[0])
                    .isCloseTo(a * steady - riccati * offset, within(1e-3));
            assertThat(controller.value(new double[] {x}, new double[] {r, a}))
                    .isCloseTo(riccati * offset * offset - 2 * a * steady * offset, within(1e-3));
            assertThat(controller.control(new double[] {steady}, new double[] {r, a})[0])
                    .isCloseTo(a * steady, within(1e-8));
        }
        assertThatThrownBy(() -> controller.control(new double[1])).hasMessageContaining("'r' has no default");
    }

    /** Whatever the weights, the closed loop is at rest in the best steady state, which is given as a formula of the input. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {range: [0.1, 3]}                  | {range: [0.05, 4]}                 | {}               | u           | (x^2 - r)^2 + u^2           | discount: 0 | sqrt(r)
            {range: [0.5, 9]}                  | {range: [0.2, 0.6]}                | {bounds: [0.01, 9]} | x^r - 0.1*x - u | -log(u)              | discount: 0.1 | (5*r)^(1/(1 - r))
            {range: [-pi, pi], periodic: true} | {range: [-pi, pi], periodic: true} | {}               | u           | 1 - cos(x - r) + u^2        | discount: 0 | r
            {range: [-2, 2]}                   | {range: [-1.5, 1.5]}               | {bounds: [-1, 1]} | u - x      | (x - r)^2 + 0.1*(u - r)^2   | discount: 0 | clip(r, -1, 1)
            """)
    void theGoalIsExactForEveryInput(
            String state, String input, String control, String rate, String cost, String extra, String goal) {
        Configuration configuration = Fixtures.configure(
                "problem:\n  states: {x: %s}\n  inputs: {r: %s}\n  controls: {u: %s}\n  dynamics:\n    x: %s\n  cost: %s\n  %s\n"
                        .formatted(state, input, control, rate, cost, extra),
                "network.hidden=[4]");
        FittedNetwork fitted = Fixtures.randomNetwork(configuration);
        for (double[] start : configuration.problem().drawStarts(40, 1)) {
            Scope scope = new Scope();
            scope.define("r", Term.of(Expr.constant(start[1])), Node.of("", ""));
            double steady = Formula.parse(Node.of(goal, ""), scope, 1).at(0);
            Snapshot at = Fixtures.at(fitted, steady, start[1]);
            assertThat(at.flow()[0]).as("at %s", start[1]).isCloseTo(0, within(1e-6));
            assertThat(at.residual(configuration.problem().discount())).isCloseTo(0, within(1e-6));
        }
    }

    /** Too many states for Newton's steps, so the polynomials alone must hold the steady control, which is pace³. */
    @Test
    void manyStatesFollowACurvedSteadyControl() {
        AnalysedProblem analysed = Fixtures.configure("""
                problem:
                  states: {v: {size: 20, range: [0, 2]}}
                  inputs: {pace: {range: [0.5, 1.5]}}
                  controls: {u: {size: 20}}
                  dynamics: {v: u - v^3}
                  cost: sum((v - pace)^2) + sum((u - pace^3)^2)
                """).analyse().analysed();
        Program.Caller law = new Program(List.of(analysed.problem().point()), List.of(analysed.regulator())).caller();
        for (double pace : new double[] {0.55, 0.8, 1.3}) {
            assertThat(law.call(Vectors.of(21, i -> pace))[0][7]).isCloseTo(Math.pow(pace, 3), within(1e-7));
        }
        assertThat(analysed.warnings()).isEmpty();
    }

    @Test
    void aHorizonAndInputsCombine() {
        Controller controller = Controller.load(train("finite", SERVO + "  horizon: 2\n"));
        double[] control = new double[1];
        controller.control(0.5, new double[] {0.3}, new double[] {-0.6}, control);
        assertThat(control[0]).isCloseTo(-0.9 * Math.tanh(1.5), within(1e-3));
    }

    @Test
    void checkSaysWhichInputsCannotBeHeld() {
        Path file = Fixtures.write(
                folder.resolve("weak.yaml"),
                Fixtures.scalar("u - x", "(x - r)^2 + (u - r)^2", "{bounds: [-1, 0.5]}")
                        + "  inputs: {r: {range: [0, 0.8]}}");
        assertThat(Fixtures.cli("check", file).ok().err()).contains("cannot be held", "r=0.5", "'u'");
        assertThat(Fixtures.cli("check", file, "--set", "problem.inputs.r.range=[0, 0.45]")
                        .ok()
                        .err())
                .isEmpty();
    }

    @Test
    void aTableMayLeaveOutOnlyInputsWithDefaults() {
        Fixtures.Result result = Fixtures.cli(
                        "predict", tracking, Fixtures.write(folder.resolve("a.csv"), "r,x\n0.5,0.25\n7,0\n"))
                .ok();
        assertThat(result.out()).startsWith("x,r,a,value,lambda_x,u\n0.25,0.5,1");
        assertThat(result.err()).contains("row 2 is outside");
        assertThat(Fixtures.cli("predict", tracking, Fixtures.write(folder.resolve("b.csv"), "x,a\n0,1\n"))
                        .err())
                .contains("no column is named 'r'");
        assertThat(Fixtures.cli("simulate", tracking, "--from", "x=1").err()).contains("'r' has no default");
    }

    @Test
    void aSimulationFollowsItsSchedule() {
        Path schedule = Fixtures.write(folder.resolve("schedule.csv"), "T;R\n0;0\n1;0\n1;0,5\n3;-1\n");
        List<double[]> rows = Fixtures.cli(
                        "simulate",
                        servo,
                        "--inputs",
                        schedule,
                        "--duration",
                        4,
                        "--steps",
                        4,
                        "--plot",
                        folder.resolve("plot.png"))
                .ok()
                .rows();
        double third = 0.5 * (1 - Math.exp(-2));
        assertThat(rows.get(1)).containsExactly(new double[] {1, 0, 0.5, 0.5, 0}, within(1e-3));
        assertThat(rows.get(3))
                .containsExactly(new double[] {3, third, -1, -1 - third, 0.25 * (1 - Math.exp(-4))}, within(1e-3));
        assertThat(Fixtures.cli("simulate", servo, "--inputs", Fixtures.write(schedule, "t,r\n2,0\n1,1\n"))
                        .err())
                .contains("row 2 goes back in time");
        assertThat(servo.resolve("report.html")).content().contains("Step responses");
    }

    @Test
    void theCostSoFarIncludesTheSteadyOne() {
        List<double[]> rows = Fixtures.cli("simulate", tracking, "--from", "r=1", "--duration", 10, "--steps", 1)
                .ok()
                .rows();
        assertThat(rows.get(1)).containsExactly(new double[] {10, 0.5, 1, 1, 0.5, 5}, within(1e-6));
    }

    @Test
    void aHeldControlGivesTheSampledSystem() {
        List<double[]> rows = Fixtures.cli(
                        "simulate", servo, "--from", "x=1,r=0", "--period", 0.5, "--duration", 1.5, "--steps", 6)
                .ok()
                .rows();
        assertThat(rows.stream().mapToDouble(row -> row[1]).toArray())
                .containsExactly(new double[] {1, 0.75, 0.5, 0.375, 0.25, 0.1875, 0.125}, within(1e-3));
        assertThat(rows.get(3)[3]).isEqualTo(rows.get(2)[3]).isCloseTo(-0.5, within(1e-3));
        // One period from x = 1 costs 1/2 + 7/24, and quarters the rest.
        Node figures = Fixtures.cli(
                        "evaluate",
                        servo,
                        "--period",
                        0.5,
                        "--json",
                        "--reference",
                        Fixtures.write(folder.resolve("one.csv"), "x,r,value\n1,0,1\n"))
                .ok()
                .json();
        assertThat(figures.get("gap").number()).isCloseTo(19.0 / 24 / 0.75 - 1, within(1e-3));
        assertThat(Fixtures.cli("evaluate", servo, "--period", 2.5, "--starts", 4, "--json")
                        .ok()
                        .json()
                        .get("stabilised")
                        .number())
                .isZero();
    }

    @Test
    void aWrongParameterLeavesAnOffset() {
        List<double[]> rows = Fixtures.cli(
                        "simulate",
                        servo,
                        "--from",
                        "r=0.2",
                        "--plant",
                        "push=0.3",
                        "--plant",
                        "k=2*k",
                        "--duration",
                        20)
                .ok()
                .rows();
        assertThat(rows.get(500)[1]).isCloseTo(0.35, within(1e-3));
        Node figures = Fixtures.cli("evaluate", servo, "--plant", "push=0.3", "--starts", 8, "--json")
                .ok()
                .json();
        assertThat(figures.get("stabilised").number()).isZero();
        assertThat(figures.get("lasting_cost").number()).isCloseTo(0.18, within(1e-3));
        assertThat(figures.get("at_rest").number()).isOne();
        assertThat(figures.get("offsets").items().get(0).number()).isCloseTo(0.3, within(1e-3));
        assertThat(Fixtures.cli("evaluate", servo, "--plant", "puss=1").err()).contains("did you mean 'push'");
    }

    /** With a period just over 2, each sample reverses the error and makes it a little larger. */
    @Test
    void aLoopThatSwingsDoesNotComeToRest() {
        assertThat(Fixtures.cli("evaluate", servo, "--period", 2.01, "--starts", 8, "--json")
                        .ok()
                        .json()
                        .get("at_rest")
                        .number())
                .isZero();
    }

    @Test
    void integralActionRemovesIt() throws IOException {
        Path model = train("cruise", Files.readString(Path.of("configs/cruise.yaml")));
        List<double[]> rows = Fixtures.cli(
                        "simulate", model, "--from", "set=25", "--plant", "slope=0.04", "--duration", 120)
                .ok()
                .rows();
        assertThat(rows.get(500)[1]).isCloseTo(25, within(1e-4));
    }

    /** The problem {@link #SERVO}. */
    public static final class Servo implements ControlProblem {
        @Override
        public List<Variable> states() {
            return List.of(Variable.of("x", -1, 1));
        }

        @Override
        public List<Variable> inputs() {
            return List.of(Variable.of("r", -1, 1).withDefault(0.5));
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
            return Math.pow(x[0] - x[1], 2) + u[0] * u[0];
        }
    }

    @Test
    void aProblemInJavaHasInputsToo() {
        Controller controller = Training.of(new Servo())
                .set("training", "{iterations: 2, trajectories: 16, steps: 50}")
                .run(folder.resolve("java"));
        assertThat(controller.inputNames()).containsExactly("r");
        assertThat(controller.control(new double[] {0.1})[0]).isCloseTo(0.4, within(1e-3));
        assertThat(controller.control(new double[] {0.1}, new double[] {-0.7})[0])
                .isCloseTo(-0.8, within(1e-3));
    }
}
