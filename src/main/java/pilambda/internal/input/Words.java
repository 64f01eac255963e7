package pilambda.internal.input;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;

/** Pieces of messages. Nothing here depends on the locale. */
public final class Words {
    private static final int QUOTE_LENGTH = 60;
    private static final int LISTED = 8;

    private Words() {}

    public static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }

    /** A number to four significant digits. */
    public static String number(double value) {
        return number(value, 4);
    }

    public static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "undefined" : value > 0 ? "infinite" : "-infinite";
        }
        BigDecimal rounded =
                new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
        double size = Math.abs(value);
        return size == 0 || (size >= 1e-4 && size < 1e7)
                ? rounded.toPlainString()
                : rounded.toString().replace('E', 'e');
    }

    public static String percent(double share) {
        return number(100 * share, 3) + (Double.isFinite(share) ? "%" : "");
    }

    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    /** The user's text in quotes, shortened and without control characters. */
    public static String quote(String text) {
        String shown = text.length() > QUOTE_LENGTH ? text.substring(0, QUOTE_LENGTH) + "..." : text;
        return "'" + printable(shown) + "'";
    }

    public static String printable(String text) {
        return text.replaceAll("\\p{Cc}", " ");
    }

    /** The end of a message about an unknown name: the closest known one, or else the list of them. */
    public static String suggestion(String unknown, Collection<String> known) {
        return closest(unknown, known)
                .map(name -> "; did you mean " + quote(name) + "?")
                .orElse(known.isEmpty() || known.size() > 24 ? "" : "; expected one of " + String.join(", ", known));
    }

    /** The known name of which an unknown one may be a misspelling. */
    static Optional<String> closest(String unknown, Collection<String> known) {
        String best = null;
        int least = unknown.length() <= 2 ? 1 : unknown.length() <= 4 ? 2 : 3;
        for (String candidate : known) {
            if (Math.abs(candidate.length() - unknown.length()) < least) {
                int distance = distance(unknown.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
                if (distance < least) {
                    least = distance;
                    best = candidate;
                }
            }
        }
        return Optional.ofNullable(best);
    }

    /** Edits between two words, a swap of neighbours counting as one. */
    private static int distance(String a, String b) {
        if (a.length() > QUOTE_LENGTH) {
            return Integer.MAX_VALUE;
        }
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(change, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length()][b.length()];
    }

    /** Why a file operation failed. */
    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (failure instanceof FileAlreadyExistsException) {
            return "a file is in the way";
        }
        if (failure instanceof FileSystemException named && named.getReason() != null) {
            return named.getReason();
        }
        return String.valueOf(failure.getMessage());
    }

    /** The kind of the innermost cause of a failure, and the first line of its message. */
    public static String rootCause(Throwable failure) {
        Throwable cause = failure.getCause();
        if (cause != null) {
            return rootCause(cause);
        }
        String message = Objects.toString(failure.getMessage(), "")
                .strip()
                .lines()
                .findFirst()
                .orElse("");
        return failure.getClass().getSimpleName() + (message.isEmpty() ? "" : ": " + printable(message));
    }

    /** The first few items, and how many more there are. */
    public static String shortList(List<String> items) {
        return shortList(items, LISTED);
    }

    static String shortList(List<String> items, int most) {
        return String.join(", ", items.subList(0, Math.min(most, items.size())))
                + (items.size() > most ? " and " + (items.size() - most) + " more" : "");
    }
}
