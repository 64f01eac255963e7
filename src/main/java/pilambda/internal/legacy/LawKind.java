package pilambda.internal.legacy;

import static java.util.Objects.requireNonNull;

import pilambda.internal.formula.Expr;

/** What gives a model's control. */
enum LawKind {
    /** The Hamiltonian's minimiser at the network's gradient. */
    MINIMISER,
    /** The clipped linear-quadratic regulator, where no fit did as well. The network then gives only the value. */
    LQR;

    /** The deployed control as a graph of the point and λ. It is NaN unless both are finite, whatever a clip or a switch would make of them. */
    public Expr control(Plant plant, Expr costate) {
        Expr control = switch (this) {
            case MINIMISER -> plant.minimiser().at(costate);
            case LQR -> plant.filtered(requireNonNull(plant.regulator()));
        };
        Expr inputs = plant.problem()
                .point()
                .sum()
                .plus(plant.problem().layout().state(costate).sum());
        return control.plus(inputs.minus(inputs));
    }
}
