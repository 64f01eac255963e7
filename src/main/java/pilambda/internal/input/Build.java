package pilambda.internal.input;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;

/** Facts about this build. */
public final class Build {
    private static final Properties FACTS = load();

    private Build() {}

    private static Properties load() {
        Properties facts = new Properties();
        try (InputStream in = requireNonNull(Build.class.getResourceAsStream("/pilambda/build.properties"))) {
            facts.load(in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return facts;
    }

    public static String version() {
        return FACTS.getProperty("version", "unknown");
    }

    /** Whether this is the CUDA build, which bundles no libtorch and lets DJL download one. */
    public static boolean isCuda() {
        return "cuda".equals(FACTS.getProperty("native"));
    }

    /** Keeps DJL from contacting a cloud metadata address, and from any download but that of the CUDA libraries. */
    public static void keepDjlOffline() {
        System.setProperty("OPT_OUT_TRACKING", "true");
        if (!isCuda() && System.getProperty("ai.djl.offline") == null) {
            System.setProperty("ai.djl.offline", "true");
        }
    }
}
