package pilambda;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import pilambda.internal.config.Configuration;

/** Measures {@link Solver} on the suite, or from the first so many starts of some tables. See {@code scripts/speed}. */
public final class SolverBenchmark {
    /** The earlier passes over the suite warm the JVM up. */
    private static final int PASSES = 3;

    private static final double CLOSE = 0.002;

    private SolverBenchmark() {}

    public static void main(String[] arguments) throws IOException {
        for (int pass = 1; arguments.length == 0 && pass <= PASSES; pass++) {
            suite();
        }
        for (int k = 1; k < arguments.length; k++) {
            table(Path.of(arguments[k]), Integer.parseInt(arguments[0]));
        }
    }

    private static List<String[]> rows(Path table) throws IOException {
        return Files.readAllLines(table).stream()
                .filter(line -> !line.startsWith("#"))
                .map(line -> line.split(",", -1))
                .toList();
    }

    private static void suite() throws IOException {
        List<String[]> rows = rows(Path.of("scripts/suite/optima.csv"));
        long began = System.nanoTime();
        double worst = 0;
        for (String[] row : rows.subList(1, rows.size())) {
            double value = Solver.of(Path.of("scripts/suite", row[0] + ".yaml"))
                    .solve()
                    .value();
            worst = Math.max(worst, Math.abs(value / Double.parseDouble(row[1]) - 1));
        }
        System.out.printf("suite: %.2f s, worst error %.4f%%%n", (System.nanoTime() - began) / 1e9, 100 * worst);
    }

    private static void table(Path file, int most) throws IOException {
        Solver solver;
        try {
            solver = Solver.of(file);
        } catch (IllegalArgumentException e) {
            System.out.println("refused: " + e.getMessage());
            return;
        }
        int sign = Configuration.read(file, List.of()).problem().sign();
        List<String[]> rows = rows(Path.of(file.toString().replace(".yaml", ".csv")));
        int count = Math.min(most, rows.size() - 1);
        long began = System.nanoTime();
        double[] gaps = rows.stream()
                .skip(1)
                .limit(count)
                .mapToDouble(row -> sign * excess(solver, rows.get(0), row))
                .toArray();
        System.out.printf(
                "%s: %d of %d close or better, %.3f%% to %.3f%%, %.2f s each%n",
                file.getFileName(),
                Arrays.stream(gaps).filter(gap -> gap <= CLOSE).count(),
                count,
                100 * Arrays.stream(gaps).min().orElseThrow(),
                100 * Arrays.stream(gaps).max().orElseThrow(),
                (System.nanoTime() - began) / 1e9 / count);
    }

    /** The value found less the table's, as a share of that. It is NaN if the optimiser fails. */
    private static double excess(Solver solver, String[] header, String[] row) {
        Map<String, Double> start = new HashMap<>();
        for (int k = 0; k < header.length; k++) {
            start.put(header[k], Double.parseDouble(row[k]));
        }
        double optimum = start.remove("value");
        try {
            return (solver.solve(start).value() - optimum) / Math.abs(optimum);
        } catch (IllegalStateException e) {
            return Double.NaN;
        }
    }
}
