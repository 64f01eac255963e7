package pilambda.internal.report;

import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import pilambda.internal.input.Failure;
import pilambda.internal.model.AtomicFile;

/** An HTML page that needs no other file. Every piece of text is escaped on its way in. */
public final class Page {
    public static final String FILE = "report.html";

    private static final String STYLE = """
            body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 1080px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
            h1 { margin-bottom: .5rem; } h2 { margin: 2rem 0 .3rem; } img { max-width: 100%; }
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
    public Page figure(String name, String description, Supplier<byte[]> picture) {
        byte[] png;
        try {
            png = picture.get();
        } catch (CancellationException e) {
            return paragraph("This figure was left out to keep the time limit.");
        } catch (Failure e) {
            return paragraph(String.valueOf(e.getMessage()));
        }
        AtomicFile.write(directory.resolve(name + ".png"), png);
        paragraph(description)
                .html
                .append("<img alt=\"")
                .append(escaped(description))
                .append("\" src=\"data:image/png;base64,")
                .append(Base64.getEncoder().encodeToString(png))
                .append("\">\n");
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
