package pilambda.internal.report;

import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import pilambda.internal.input.Failure;
import pilambda.internal.input.Words;
import pilambda.internal.store.AtomicFile;

/** An HTML page that needs no other file. Every piece of text is escaped on its way in. */
public final class Page {
    public static final String FILE = "report.html";

    private static final String STYLE = """
            body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 1080px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
            h1 { margin-bottom: .5rem; } h2 { margin: 2rem 0 .3rem; } [hidden] { display: none !important; }
            .panels { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)); } .panels > * { width: 100%; }
            select { font: inherit; max-width: 100%; }
            .good, .poor { font-size: 1.15rem; font-weight: 600; padding: .6rem 1rem; border-left: 6px solid #009e73; background: #eaf7f2; }
            .poor { border-color: #d55e00; background: #fdf0e6; }
            .scroll { overflow-x: auto; } table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
            th, td { text-align: left; padding: .25rem 1rem .25rem 0; border-bottom: 1px solid #e4e4e4; vertical-align: top; }
            pre { background: #f6f6f6; padding: 1rem; overflow-x: auto; font-size: 13px; }
            """;

    private final Path directory;
    private final StringBuilder html = new StringBuilder();

    public Page(Path directory, String title) {
        this.directory = directory;
        html.append(
                "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        element("title", "", title).html.append("<style>\n").append(STYLE).append("</style></head><body>\n");
        element("h1", "", title);
    }

    public Page banner(String text, boolean good) {
        return element("p", good ? " class=\"good\"" : " class=\"poor\"", text);
    }

    public Page heading(String text) {
        return element("h2", "", text);
    }

    public Page paragraph(String text) {
        return text.isEmpty() ? this : element("p", "", text);
    }

    public Page listing(String text) {
        return element("pre", "", text);
    }

    public Page facts(Map<String, String> facts) {
        return table(
                List.of(),
                facts.entrySet().stream()
                        .map(fact -> List.of(fact.getKey(), fact.getValue()))
                        .toList());
    }

    public Page table(List<String> header, List<List<String>> rows) {
        html.append("<div class=\"scroll\"><table><tr>");
        header.forEach(cell -> element("th", "", cell));
        for (List<String> row : rows) {
            html.append("</tr><tr>");
            row.forEach(cell -> element("td", "", cell));
        }
        html.append("</tr></table></div>\n");
        return this;
    }

    /** Embeds the picture, and saves it as NAME.png too. If it cannot be drawn, the page says why. */
    public Page figure(String name, String description, Supplier<Pictures.Sheet> picture) {
        return figure(name, description, picture, "");
    }

    /** A figure with two lists to choose from, and a script of our own that fills them and draws what is chosen. */
    Page chosenFigure(String name, String description, Supplier<Pictures.Sheet> picture, String script) {
        html.append(
                "<p id=\"chooser\" hidden><label>Across: <select></select></label> <label>Up: <select></select></label></p>\n");
        figure(name, description, picture, " id=\"saved\"");
        html.append("<div class=\"panels\" id=\"drawn\" hidden></div>\n<script>\n")
                .append(script)
                .append("</script>\n");
        return this;
    }

    /** Each panel is a view of the one picture, so that they can stand one below another on a narrow screen. */
    private Page figure(String name, String description, Supplier<Pictures.Sheet> picture, String attributes) {
        Pictures.Sheet sheet;
        try {
            sheet = picture.get();
        } catch (CancellationException | Failure e) {
            return element(
                    "p",
                    attributes,
                    e instanceof Failure
                            ? String.valueOf(e.getMessage())
                            : "This figure was left out to keep the time limit.");
        }
        AtomicFile.write(directory.resolve(name + ".png"), sheet.png());
        paragraph(description)
                .html
                .append("<div class=\"panels\" role=\"img\" aria-label=\"" + escaped(description) + "\"" + attributes
                        + ">");
        int rows = (sheet.panels() + sheet.across() - 1) / sheet.across();
        String image = Words.format(
                "<image id=\"%s\" width=\"%d\" height=\"%d\" href=\"data:image/png;base64,%s\"/>",
                name,
                sheet.across() * Pictures.WIDTH,
                rows * Pictures.HEIGHT,
                Base64.getEncoder().encodeToString(sheet.png()));
        for (int k = 0; k < sheet.panels(); k++) {
            html.append(Words.format(
                    "<svg viewBox=\"%d %d %d %d\">%s</svg>",
                    k % sheet.across() * Pictures.WIDTH,
                    k / sheet.across() * Pictures.HEIGHT,
                    Pictures.WIDTH,
                    Pictures.HEIGHT,
                    k == 0 ? image : "<use href=\"#" + name + "\"/>"));
        }
        html.append("</div>\n");
        return this;
    }

    public void save() {
        AtomicFile.write(directory.resolve(FILE), html + "</body></html>\n");
    }

    private Page element(String tag, String attributes, String text) {
        html.append('<')
                .append(tag)
                .append(attributes)
                .append('>')
                .append(escaped(text))
                .append("</")
                .append(tag)
                .append(">\n");
        return this;
    }

    private static String escaped(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
