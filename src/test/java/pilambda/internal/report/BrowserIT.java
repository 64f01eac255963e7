package pilambda.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import pilambda.Fixtures;

class BrowserIT {
    /** Appended to a copy of the report, to tell what the browser made of it. */
    private static final String PROBE =
            "<script>onload = () => document.body.append('seen:' + [document.scripts.length, [...document.images].filter(i => i.naturalWidth > 0 && i.src.startsWith('data:')).length, document.querySelector('h1').textContent.length])</script>";

    @TempDir
    Path folder;

    @Test
    void aReportShowsItsPlotsOfflineAndRunsNothing() throws IOException {
        Path browser = Fixtures.require("chromium", "chromium-browser", "google-chrome");
        String name = "<script>document.body.remove()</script>";
        Path config = Fixtures.write(
                folder.resolve("p.yaml"),
                Fixtures.QUARTIC + "  name: " + name
                        + "\nnetwork: {hidden: [8]}\ntraining: {iterations: 2, steps: 30}\n");
        Fixtures.cli("train", config, "--out", folder.resolve("out")).ok();
        Path page = Fixtures.write(
                folder.resolve("alone.html"), Files.readString(folder.resolve("out/report.html")) + PROBE);
        List<Object> command = new ArrayList<>(List.of(
                browser,
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri()));
        if (System.getProperty("user.name").equals("root")) {
            command.add(1, "--no-sandbox");
        }
        assertThat(Fixtures.run(command.toArray()).ok().out()).contains("seen:1,3," + name.length());
        assertThat(folder.resolve("out/maps.png")).isNotEmptyFile();
    }
}
