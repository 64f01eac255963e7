package pilambda.internal.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import pilambda.internal.input.Failure;
import pilambda.internal.model.AtomicFile;
import pilambda.internal.model.Model;
import pilambda.internal.model.Stored;
import pilambda.internal.report.RunReport;

/**
 * The files of one run. An earlier run's model stays until this run has one to put in its place, and its report and checkpoint
 * go with it. So a run that fails early loses no model, and {@code --resume} never goes on with a run that was replaced.
 */
final class RunDirectory {
    private static final String HISTORY = "history.csv";

    private final Path directory;
    private final List<String> stale = new ArrayList<>();

    /** @param resumed whether the checkpoint that is there belongs to this run */
    RunDirectory(Path directory, boolean resumed) {
        this.directory = directory;
        if (!resumed) {
            stale.add(Checkpoint.FILE);
        }
        stale.add(HISTORY);
        stale.addAll(RunReport.FILES);
    }

    void save(Checkpoint checkpoint) {
        AtomicFile.write(directory.resolve(Checkpoint.FILE), Stored.text(checkpoint));
        stale.remove(Checkpoint.FILE);
    }

    void saveHistory(Model model) {
        AtomicFile.write(directory.resolve(HISTORY), model.historyCsv());
    }

    /** The new file is written first, so a full disk leaves the earlier run whole. */
    void save(Model model) {
        AtomicFile.write(directory.resolve(Model.FILE), model.text());
        for (String old : stale) {
            try {
                Files.deleteIfExists(directory.resolve(old));
            } catch (IOException e) {
                throw Failure.unwritable(directory.resolve(old), e);
            }
        }
        stale.clear();
    }
}
