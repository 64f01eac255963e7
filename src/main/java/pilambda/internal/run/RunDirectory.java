package pilambda.internal.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.model.Model;
import pilambda.internal.model.ModelFile;
import pilambda.internal.report.RunReport;
import pilambda.internal.store.AtomicFile;
import pilambda.internal.store.ChecksummedJson;
import pilambda.internal.store.Stored;

/**
 * The files of one run. An earlier run's model stays until this run has one to put in its place, and its report and checkpoint
 * go with it. So a run that fails early loses no model, and {@code --resume} never goes on with a run that was replaced.
 */
final class RunDirectory {
    private static final String HISTORY = "history.csv";

    private final Path directory;
    private final List<String> stale = new ArrayList<>();

    RunDirectory(Path directory) {
        this.directory = directory;
        stale.addAll(List.of(Checkpoint.FILE, HISTORY));
        stale.addAll(RunReport.FILES);
    }

    /** Refuses a directory that holds a run, unless that is to be resumed or replaced. Gives the checkpoint to resume from, or null. */
    @Nullable
    Node open(RunOptions.Existing existing) {
        boolean checkpointed = Files.exists(directory.resolve(Checkpoint.FILE));
        if (existing == RunOptions.Existing.RESUME && checkpointed) {
            stale.remove(Checkpoint.FILE);
            return ChecksummedJson.read(directory.resolve(Checkpoint.FILE));
        }
        boolean occupied = checkpointed || Files.exists(directory.resolve(Model.FILE));
        boolean restarts = existing == RunOptions.Existing.RESUME && occupied && endedBeforeItsFirstFit();
        if (occupied && !restarts && existing != RunOptions.Existing.OVERWRITE) {
            throw new InputException(
                    directory.toString(),
                    checkpointed
                            ? "already holds a model; pass --resume to go on with it, --overwrite to replace it, or another --out"
                            : "already holds a model, with no checkpoint to resume from; pass --overwrite to replace it, or another --out");
        }
        return null;
    }

    /** Such a run has left a model of the Riccati solution and no checkpoint, so going on means starting again. */
    private boolean endedBeforeItsFirstFit() {
        return ChecksummedJson.read(directory.resolve(Model.FILE))
                        .get("history")
                        .items()
                        .size()
                == 1;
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
        AtomicFile.write(directory.resolve(Model.FILE), ModelFile.text(model));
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
