package pilambda.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import pilambda.Controller;
import pilambda.Fixtures;

class BrowserIT {
    /** Appended to a copy of the report. It chooses the third state, and tells what the browser made of the page. */
    private static final String PROBE = """
        <script>onload = () => {
          Object.assign(choices[1], {selectedIndex: 2}).dispatchEvent(new Event('change'));
          const pictures = [...document.querySelectorAll('image')].filter(i => i.href.baseVal.startsWith('data:')).length;
          const seen = [document.scripts.length, pictures, document.querySelector('h1').textContent.length, drawn.children.length, saved.hidden];
          document.body.append('seen:' + seen + ' law:' + law([0.5, -0.25, 0.75]).slice(2) + ';');
        }</script>""";

    @TempDir
    Path folder;

    @Test
    void aReportShowsItsPlotsOfflineAndRunsOnlyItsOwnScript() throws IOException {
        Path browser = Fixtures.require("chromium", "chromium-browser", "google-chrome");
        String name = "<script>document.body.remove()</script>";
        Path config = Fixtures.write(
                folder.resolve("p.yaml"),
                "problem:\n  states: {x: {size: 3, range: [-1, 1]}}\n  controls: {u: {bounds: [-1, 1]}}\n  dynamics: {x: 'roll(x, 1)/2 - x + sin(u)'}\n  cost: sum(x^4 + x^2) + u^2\n  name: "
                        + name + "\nnetwork: {hidden: [8]}\ntraining: {iterations: 2, steps: 30}\n");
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
        String dom = Fixtures.run(command.toArray()).ok().out();
        assertThat(dom).contains("seen:2,3," + name.length() + ",2,true");
        Controller controller = Controller.load(folder.resolve("out"));
        double[] state = {0.5, -0.25, 0.75};
        assertThat(new Fixtures.Result(
                                0,
                                "\n"
                                        + dom.substring(dom.lastIndexOf(" law:") + 5)
                                                .replaceFirst("(?s);.*", ""),
                                "")
                        .rows()
                        .get(0))
                .containsExactly(
                        new double[] {controller.value(state), controller.control(state)[0]}, within(1e-9));
        assertThat(folder.resolve("out/maps.png")).isNotEmptyFile();
    }
}
