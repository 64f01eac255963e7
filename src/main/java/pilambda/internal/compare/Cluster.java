package pilambda.internal.compare;

import java.util.Map;
import java.util.Optional;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;

/** Somewhere to run trials. */
public interface Cluster extends AutoCloseable {
    /** How many trials to keep under way at once. */
    int capacity();

    /** Runs a trial to its end, as {@link TrialRunner#run} does. Called from several threads. */
    Map<String, String> run(Trial trial);

    @Override
    void close();

    /** The cores of this machine. */
    static Cluster local(int threads) {
        return new Cluster() {
            @Override
            public int capacity() {
                return threads;
            }

            @Override
            public Map<String, String> run(Trial trial) {
                return TrialRunner.run(trial, Optional.empty());
            }

            @Override
            public void close() {
                // It holds nothing.
            }
        };
    }

    /** A Spark cluster, whose classes are only in a build with the {@code spark} profile. */
    static Cluster spark(String master) {
        try {
            return Class.forName("pilambda.internal.spark.SparkCluster")
                    .asSubclass(Cluster.class)
                    .getConstructor(String.class)
                    .newInstance(master);
        } catch (java.lang.reflect.InvocationTargetException e) {
            throw e.getCause() instanceof InputException bad
                    ? bad
                    : new Failure("Spark could not start on " + Words.quote(master) + ": " + e.getCause(), e);
        } catch (ReflectiveOperationException | NoClassDefFoundError e) {
            throw new InputException(
                    "--master needs Spark: run scripts/pilambda from a checkout, or build with -Pspark and use spark-submit");
        }
    }
}
