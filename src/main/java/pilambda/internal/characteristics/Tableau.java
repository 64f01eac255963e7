package pilambda.internal.characteristics;

import pilambda.internal.problem.Plant;

/**
 * A Runge-Kutta or W-method of order 3 with an embedded one of order 2. Stage i solves
 * (I − hγJ)kᵢ = f(y + hΣaᵢⱼkⱼ) + hJΣγᵢⱼkⱼ, and the order holds for any J.
 */
record Tableau(double gamma, double[][] a, double[][] coupling, double[] weights, double[] embedded) {
    /** Bogacki and Shampine (1989). Its last stage is the next step's first. */
    static final Tableau EXPLICIT = new Tableau(
            0,
            new double[][] {{}, {0.5}, {0, 0.75}, {2.0 / 9, 1.0 / 3, 4.0 / 9}},
            new double[0][],
            new double[] {2.0 / 9, 1.0 / 3, 4.0 / 9, 0},
            new double[] {7.0 / 24, 0.25, 1.0 / 3, 0.125});

    /** ROS34PW2 of Rang and Angermann (2005), which is L-stable. */
    static final Tableau STIFF = new Tableau(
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

    static Tableau suiting(Plant plant) {
        return plant.analysis().isStiff() ? STIFF : EXPLICIT;
    }

    boolean isImplicit() {
        return gamma > 0;
    }
}
