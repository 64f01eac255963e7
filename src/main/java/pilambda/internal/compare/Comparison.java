package pilambda.internal.compare;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import pilambda.internal.input.Csv;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Workers;
import pilambda.internal.store.AtomicFile;
import pilambda.internal.store.DirectoryLock;

/** Runs what is left of a sweep, and writes its table and report. Each run is saved as it ends. */
public final class Comparison {
    private final Sweep sweep;
    private final Path directory;
    private final Consumer<String> progress;
    private final Map<String, Row> rows = new ConcurrentHashMap<>();
    private int done;

    public Comparison(Sweep sweep, Path directory, Consumer<String> progress) {
        this.sweep = sweep;
        this.directory = directory;
        this.progress = progress;
    }

    /** Returns the ranking as text. Runs that ended in an error are rows too, and are tried again next time. */
    public String run(Supplier<Cluster> connection) {
        try (DirectoryLock lock = DirectoryLock.claim(directory)) {
            sweep.trials().forEach(this::load);
            done = rows.size();
            List<Trial> pending = sweep.trials().stream()
                    .filter(trial -> !rows.containsKey(trial.name()))
                    .toList();
            progress.accept(Words.count(sweep.trials().size(), "run")
                    + (rows.isEmpty() ? "" : ", " + rows.size() + " of them already done"));
            if (!pending.isEmpty()) {
                try (Cluster cluster = connection.get();
                        Workers workers = new Workers(cluster.capacity())) {
                    workers.forEach(pending.size(), () -> k -> attempt(cluster, pending.get(k)));
                }
            }
            List<Row> all =
                    sweep.trials().stream().map(trial -> rows.get(trial.name())).toList();
            AtomicFile.write(lock.directory().resolve("results.csv"), table(all));
            SweepReport report = new SweepReport(sweep, all);
            report.write(directory);
            return report.rankingText();
        }
    }

    /** The number of runs that ended in an error, as opposed to a poor result. */
    public long errors() {
        return rows.values().stream()
                .filter(row -> row.status().equals("error"))
                .count();
    }

    private Path folder(Trial trial) {
        return directory.resolve("runs").resolve(trial.name());
    }

    private void load(Trial trial) {
        Row row = Row.read(folder(trial), trial);
        if (row != null) {
            rows.put(trial.name(), row);
        }
    }

    private void attempt(Cluster cluster, Trial trial) {
        Map<String, String> files = Map.of();
        try {
            files = cluster.run(trial);
        } catch (InputException | Failure e) {
            throw e;
        } catch (RuntimeException e) {
            rows.put(
                    trial.name(),
                    new Row(
                            trial,
                            "error",
                            String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
                            Map.of(),
                            new double[0]));
        }
        files.forEach((name, text) -> AtomicFile.write(folder(trial).resolve(name), text));
        load(trial);
        announce(trial, requireNonNull(rows.get(trial.name())));
    }

    private synchronized void announce(Trial trial, Row row) {
        progress.accept(Words.printable(Words.format(
                "[%d/%d] run %s %s seed %d: %s, %s",
                ++done,
                sweep.trials().size(),
                trial.name(),
                trial.values(),
                trial.seed(),
                row.status(),
                row.status().equals("error") ? row.remark() : "residual " + Words.number(row.figure("residual")))));
    }

    private String table(List<Row> all) {
        StringBuilder text = new StringBuilder(
                Csv.line(Stream.of(sweep.keys(), List.of("seed"), Row.FIGURES, List.of("status", "run", "remark"))
                        .flatMap(List::stream)
                        .toList()));
        for (Row row : all) {
            List<Object> cells = new ArrayList<>(row.trial().values());
            cells.add(row.trial().seed());
            for (String name : Row.FIGURES) {
                cells.add(
                        name.equals("parameters") || name.equals("iterations")
                                ? Words.number(row.figure(name), 9).replace("undefined", "")
                                : (Object) row.figure(name));
            }
            cells.addAll(List.of(row.status(), "runs/" + row.trial().name(), row.remark()));
            text.append(Csv.line(cells));
        }
        return text.toString();
    }
}
