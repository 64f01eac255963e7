package pilambda.internal.spark;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.resource.ResourceInformation;
import pilambda.internal.compare.Cluster;
import pilambda.internal.compare.Trial;
import pilambda.internal.compare.TrialRunner;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;

/** Runs each trial as a Spark job of one task. Spark retries a lost one, and the files come back as its result. */
public final class SparkCluster implements Cluster {
    private static final int ATTEMPTS = 4;

    /** Jobs kept in Spark's queue, which must outnumber its cores. */
    private static final int QUEUED = 256;

    private final JavaSparkContext context;

    public SparkCluster(String master) {
        if (!master.matches("local(\\[[*\\d, ]+])?|local-cluster\\[[\\d, ]+]|spark://.+|k8s://.+|yarn")) {
            throw new InputException(
                    "--master " + Words.quote(master),
                    "expected a Spark master, such as local[2], spark://HOST:7077, yarn or k8s://URL");
        }
        SparkConf conf = new SparkConf()
                .setMaster(master.replaceFirst("^local\\[([*\\d]+)]$", "local[$1," + ATTEMPTS + "]"))
                .setIfMissing("spark.app.name", "pilambda compare")
                .setIfMissing("spark.ui.enabled", "false")
                .setIfMissing("spark.task.maxFailures", String.valueOf(ATTEMPTS))
                .setExecutorEnv("OPT_OUT_TRACKING", "true");
        if (master.startsWith("local")) {
            conf.setIfMissing("spark.driver.host", "127.0.0.1").setIfMissing("spark.driver.bindAddress", "127.0.0.1");
        }
        context = new JavaSparkContext(conf);
        // A context that is made in code sends no jars by itself. spark-submit has named ours, and local threads share
        // them.
        boolean bare = !context.isLocal() && !conf.contains("spark.submit.deployMode");
        Stream.concat(
                        bare ? UserJars.own().stream() : Stream.of(),
                        UserJars.of(Objects.toString(System.getenv("PILAMBDA_CLASSPATH"), "")).stream())
                .forEach(jar -> context.addJar(jar.toUri().toString()));
    }

    /** A run fits on one device, so it takes the first GPU that Spark has assigned to its task. Its address may be any text. */
    public static Map<String, String> runAsTask(Trial trial) {
        ResourceInformation gpus = TaskContext.get().resourcesJMap().get("gpu");
        String[] addresses = gpus == null ? new String[0] : gpus.addresses();
        return TrialRunner.run(trial, Arrays.stream(addresses).findFirst());
    }

    @Override
    public int capacity() {
        return QUEUED;
    }

    @Override
    public Map<String, String> run(Trial trial) {
        try {
            return context.parallelize(List.of(trial), 1)
                    .map(SparkCluster::runAsTask)
                    .collectAsync()
                    .get()
                    .get(0);
        } catch (ExecutionException e) {
            throw new IllegalStateException(Words.rootCause(e), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure("The sweep was interrupted.", e);
        }
    }

    @Override
    public void close() {
        context.close();
    }
}
