import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import no.ntnu.ihb.fmi4j.importer.fmi2.CoSimulationFmu;
import no.ntnu.ihb.fmi4j.importer.fmi2.CoSimulationSlave;
import no.ntnu.ihb.fmi4j.importer.fmi2.Fmu;

/** Drives the shuttle of configs/shuttle.yaml to a shelf, with the controller in the FMU that the argument names. */
public final class RunFmu {
    private static final double STEP = 0.01;
    private static final double LONGEST = 30;
    private static final double SHELF = 8;
    private static final double LOAD = 30;

    private RunFmu() {}

    public static void main(String[] arguments) throws IOException {
        try (CoSimulationFmu fmu = Fmu.from(new File(arguments[0])).asCoSimulationFmu()) {
            CoSimulationSlave law = fmu.newInstance();
            law.simpleSetup();
            double[] force = new double[1];
            double x = 1;
            double v = 0;
            double t = 0;
            for (; t < LONGEST && (Math.abs(x - SHELF) > 0.1 || Math.abs(v) > 0.2); t += STEP) {
                law.writeReal(references(law, "x", "v", "shelf", "load"), new double[] {x, v, SHELF, LOAD});
                law.readReal(references(law, "force"), force);
                law.doStep(t, STEP);
                v += STEP * (force[0] - 5 * v) / (100 + LOAD);
                x += STEP * v;
            }
            System.out.printf("after %.2f s: x = %.2f, v = %.2f%n", t, x, v);
        }
    }

    private static long[] references(CoSimulationSlave law, String... names) {
        return Arrays.stream(names)
                .mapToLong(name -> law.getModelVariables().getByName(name).getValueReference())
                .toArray();
    }
}
