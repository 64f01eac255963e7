package pilambda.internal.input;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The one place where bytes become characters. */
public final class Text {
    private static final int SNIFFED_BYTES = 1 << 16;

    private Text() {}

    /** A whole file, refused if it is longer than the limit. */
    public static String read(Path file, int limit) {
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) > limit) {
                throw tooLarge(file, limit);
            }
            byte[] bytes = in.readNBytes(limit + 1);
            if (bytes.length > limit) {
                throw tooLarge(file, limit);
            }
            StringWriter text = new StringWriter(bytes.length);
            decode(new ByteArrayInputStream(bytes)).transferTo(text);
            return text.toString();
        } catch (IOException e) {
            throw InputException.unreadable(file.toString(), e);
        }
    }

    private static InputException tooLarge(Path file, int limit) {
        return new InputException(file.toString(), "the file is larger than the limit of " + (limit >> 20) + " MB");
    }

    /**
     * Decodes by the byte-order mark, or else as UTF-16 where the zero bytes show it, or else as UTF-8. A byte that
     * fits none becomes U+FFFD: harmless in a comment or an unused column, and reported anywhere else.
     */
    public static BufferedReader decode(InputStream bytes) throws IOException {
        BufferedInputStream in = new BufferedInputStream(bytes, SNIFFED_BYTES);
        in.mark(4);
        byte[] head = Arrays.copyOf(in.readNBytes(4), 4);
        in.reset();
        BufferedReader reader = new BufferedReader(new InputStreamReader(in, charset(head)));
        do {
            reader.mark(1);
        } while (reader.read() == 0xFEFF);
        reader.reset();
        return reader;
    }

    private static Charset charset(byte[] head) {
        int word = ByteBuffer.wrap(head).getInt();
        if (word == 0xFFFE0000 || word == 0x0000FEFF) {
            return Charset.forName(word == 0x0000FEFF ? "UTF-32BE" : "UTF-32LE");
        }
        if (word >>> 16 == 0xFFFE || (head[0] != 0 && head[1] == 0 && head[2] != 0)) {
            return StandardCharsets.UTF_16LE;
        }
        return word >>> 16 == 0xFEFF || (head[0] == 0 && head[1] != 0)
                ? StandardCharsets.UTF_16BE
                : StandardCharsets.UTF_8;
    }

    /** Replaces the minus signs and spaces that word processors paste by their ASCII forms. */
    public static String plain(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > 127) {
                return text.replaceAll("[\\x{2212}\\x{2010}-\\x{2014}]", "-")
                        .replaceAll("\\p{Zs}", " ")
                        .replaceAll("\\p{Cf}", "");
            }
        }
        return text;
    }

    /** Advice to add to a message about this text, if it holds bytes that could not be decoded. */
    public static String encodingAdvice(String text) {
        return text.indexOf(0xFFFD) < 0 ? "" : " (the file is not in UTF-8 or UTF-16: save it as UTF-8)";
    }
}
