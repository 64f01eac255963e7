package pilambda.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileSystemTest {
    @TempDir
    Path folder;

    @Test
    void aLinkToAFolderServesAsOne() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), Files.createDirectory(folder.resolve("real")));
        try (DirectoryLock lock = DirectoryLock.claim(link)) {
            AtomicFile.write(link.resolve("a.txt"), "text");
            assertThat(lock.directory().resolve("a.txt")).hasContent("text");
        }
    }

    /** A closed channel fails to lock with an IOException, as one does on a file system with no locks. */
    @Test
    void aLockThatCannotBeHadIsNotTakenForAnothers() throws IOException {
        FileChannel channel =
                FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        channel.close();
        assertThat(DirectoryLock.isTaken(channel)).isFalse();
    }
}
