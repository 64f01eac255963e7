package pilambda.internal.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;

/** Keeps a second process out of a directory. The system releases it when its holder dies, however that happens. */
public final class DirectoryLock implements AutoCloseable {
    /** Closing any channel to a file drops the process's lock on it, so a second claim in this JVM must not open one. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path directory;
    private final FileChannel channel;

    private DirectoryLock(Path directory, FileChannel channel) {
        this.directory = directory;
        this.channel = channel;
    }

    /** Creates the directory if need be. */
    public static DirectoryLock claim(Path directory) {
        if (Files.exists(directory) && !Files.isDirectory(directory)) {
            throw new InputException(directory.toString(), "is a file, where a directory is needed");
        }
        InputException busy = new InputException(
                directory.toString(), "is in use by another run of pilambda; wait for it, or choose another --out");
        try {
            Path real = AtomicFile.createFolder(directory).toRealPath();
            if (!HELD.add(real)) {
                throw busy;
            }
            DirectoryLock lock = open(real);
            if (isTaken(lock.channel)) {
                lock.close();
                throw busy;
            }
            return lock;
        } catch (IOException e) {
            throw Failure.unwritable(directory, e);
        }
    }

    /** Some network and shared file systems have no locks. Training there is better than refusing to. */
    static boolean isTaken(FileChannel channel) {
        try {
            return channel.tryLock() == null;
        } catch (IOException | UnsupportedOperationException e) {
            return false;
        }
    }

    private static DirectoryLock open(Path real) throws IOException {
        try {
            return new DirectoryLock(
                    real, FileChannel.open(real.resolve(".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE));
        } catch (IOException e) {
            HELD.remove(real);
            throw e;
        }
    }

    public Path directory() {
        return directory;
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw Failure.unwritable(directory, e);
        } finally {
            HELD.remove(directory);
        }
    }
}
