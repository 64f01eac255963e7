package pilambda.internal.problem;

import java.util.SplittableRandom;

/** The seeds of the draws that are the same in every run. Each purpose has its own, so that no two share their points. */
public final class Seeds {
    public static final long UNITS = 1;
    public static final long UNIT_CONTROLS = 2;
    public static final long STRUCTURE = 3;
    public static final long CONVEXITY = 4;
    public static final long STEADY_STATES = 5;
    public static final long ANALYSIS = 6;
    public static final long RESIDUAL = 7;
    public static final long CONTROL_GAINS = 8;
    public static final long PILOTS = 9;
    public static final long VALIDATION = 10;
    public static final long SUCCESS = 11;
    public static final long LATENCY = 12;
    public static final long EVALUATION = 13;

    public static final long VERDICT = 14;
    public static final long CYCLIC = 15;
    public static final long REST_SET = 16;
    public static final long DIAGNOSIS = 17;

    public static final long BLOCK_PROBES = 18;
    public static final long INPUTS = 19;
    public static final long FORMULAS = 20;
    public static final long BOUNDARIES = 21;
    public static final long SCREENING = 23;
    public static final long GUESSES = 24;
    public static final long DISTILLING = 25;

    private Seeds() {}

    /** A generator for one purpose in one iteration of a run. With these, a resumed run needs no saved generator state. */
    public static SplittableRandom ofRun(long seed, String purpose, int iteration) {
        return new SplittableRandom(new SplittableRandom(seed).nextLong()
                ^ new SplittableRandom(((long) purpose.hashCode() << 32) + iteration).nextLong());
    }
}
