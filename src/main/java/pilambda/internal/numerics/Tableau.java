package pilambda.internal.numerics;

/**
 * A Runge-Kutta or W-method with an embedded one of the next lower order. Stage i solves
 * (I − hγJ)kᵢ = f(y + hΣaᵢⱼkⱼ) + hJΣγᵢⱼkⱼ, and the order holds for any J.
 */
public record Tableau(int order, double gamma, double[][] a, double[][] coupling, double[] weights, double[] embedded) {
    /** Bogacki and Shampine (1989). Its last stage is the next step's first. */
    public static final Tableau EXPLICIT = new Tableau(
            3,
            0,
            new double[][] {{}, {0.5}, {0, 0.75}, {2.0 / 9, 1.0 / 3, 4.0 / 9}},
            new double[0][],
            new double[] {2.0 / 9, 1.0 / 3, 4.0 / 9, 0},
            new double[] {7.0 / 24, 0.25, 1.0 / 3, 0.125});

    /** ROS34PW2 of Rang and Angermann (2005), which is L-stable. */
    public static final Tableau STIFF = new Tableau(
            3,
            0.435866521508459,
            new double[][] {{}, {0.871733043016918}, {0.844570600153694, -0.112990642364842}, {0, 0, 1}},
            new double[][] {
                {},
                {-0.871733043016918},
                {-0.903380570130441, 0.0541806723880953},
                {0.242123807060953, -1.22325058390451, 0.545260255335102}
            },
            new double[] {0.242123807060953, -1.22325058390451, 1.5452602553351, 0.435866521508459},
            new double[] {0.378109031453694, -0.0960422922124232, 0.5, 0.21793326075423});

    /** Dormand and Prince (1980), for tight tolerances. Its last stage is the next step's first too. */
    public static final Tableau PRECISE = new Tableau(
            5,
            0,
            new double[][] {
                {},
                {1.0 / 5},
                {3.0 / 40, 9.0 / 40},
                {44.0 / 45, -56.0 / 15, 32.0 / 9},
                {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
                {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
                {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}
            },
            new double[0][],
            new double[] {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84, 0},
            new double[] {5179.0 / 57600, 0, 7571.0 / 16695, 393.0 / 640, -92097.0 / 339200, 187.0 / 2100, 1.0 / 40});

    /** The factor in the step that changes the error estimate by this factor. */
    double root(double factor) {
        return order == 3 ? Math.cbrt(factor) : Math.pow(factor, 1.0 / order);
    }

    public boolean isImplicit() {
        return gamma > 0;
    }
}
