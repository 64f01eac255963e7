package pilambda.internal.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.locks.LockSupport;
import pilambda.internal.input.Failure;

/** Writes a file whole or not at all. */
public final class AtomicFile {
    /** On Windows a move fails while a virus scanner or an indexer holds the file, which lasts well under the 2.5 s that these allow. */
    private static final int MOVES = 8;

    private static final long FIRST_PAUSE_NANOS = 20_000_000;

    private AtomicFile() {}

    /** Creates a folder and those above it. Before 17.0.14, the JDK's own method refuses a symbolic link to one. */
    static Path createFolder(Path folder) throws IOException {
        return Files.isDirectory(folder) ? folder : Files.createDirectories(folder);
    }

    private static void move(Path from, Path to) throws IOException {
        for (int attempt = 1; ; attempt++) {
            try {
                Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
                return;
            } catch (FileSystemException e) {
                if (attempt == MOVES || Files.isDirectory(to) || !Files.exists(from)) {
                    throw e;
                }
                LockSupport.parkNanos(FIRST_PAUSE_NANOS << (attempt - 1));
            }
        }
    }

    public static void write(Path file, String text) {
        write(file, text.getBytes(StandardCharsets.UTF_8));
    }

    /** The bytes reach the disk under another name first, so a crash or a full disk leaves the old file as it was. */
    public static void write(Path file, byte[] bytes) {
        Path partial = file.resolveSibling("." + file.getFileName() + ".partial");
        try {
            createFolder(file.toAbsolutePath().resolveSibling(""));
            try (FileChannel out = FileChannel.open(
                    partial,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    LinkOption.NOFOLLOW_LINKS)) {
                for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
                    out.write(rest);
                }
                out.force(false);
            }
            move(partial, file);
        } catch (IOException e) {
            try {
                Files.deleteIfExists(partial);
            } catch (IOException second) {
                e.addSuppressed(second);
            }
            throw Failure.unwritable(file, e);
        }
    }
}
