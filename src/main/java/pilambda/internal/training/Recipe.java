package pilambda.internal.training;

import pilambda.internal.analysis.Analysis;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.Settings;
import pilambda.internal.formula.Expr;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.prior.NetworkBuilder;
import pilambda.internal.prior.Priors;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.Network;
import pilambda.internal.value.Normalisation;

/**
 * How one problem is trained. The kind of problem is resolved here, once: into the mechanisms that apply, the network that is
 * built, and the settings that follow from them.
 *
 * @param architecture with all its sizes chosen
 */
public record Recipe(Analysis analysis, Mechanisms mechanisms, Architecture architecture, Settings settings) {
    /**
     * The weight of the value loss under {@link Mechanism#VALUE_EMPHASIS}. Where two routes cost the same, the value has a kink. The
     * gradient labels fit equally well wherever the network puts that kink, so only the value labels can move it.
     */
    private static final double EMPHASISED_MU = 0.75;

    /** The recipe for a new run: all mechanisms that apply, less any that a developer has switched off. */
    public static Recipe of(Configuration configuration, Analysis analysis) {
        return of(configuration, analysis, Mechanisms.where(new Applicability(configuration, analysis)));
    }

    /** The recipe with these mechanisms, as when a run is resumed. */
    public static Recipe of(Configuration configuration, Analysis analysis, Mechanisms mechanisms) {
        Settings given = configuration.settings();
        Settings.Fitting fit =
                mechanisms.has(Mechanism.VALUE_EMPHASIS) ? given.fit().withMu(EMPHASISED_MU) : given.fit();
        return new Recipe(
                analysis,
                mechanisms,
                configuration.architecture().sizedFor(analysis.problem(), mechanisms),
                new Settings(given.loop(), given.start(), given.labels(), fit));
    }

    /** This recipe with the architecture of a checkpoint, which goes on as it is even if today's sizes differ. */
    public Recipe with(Architecture other) {
        return new Recipe(analysis, mechanisms, other, settings);
    }

    public boolean has(Mechanism mechanism) {
        return mechanisms.has(mechanism);
    }

    /** The value that policy iteration starts from, with or without a Riccati solution. */
    Expr firstValue(boolean riccati) {
        return Priors.of(analysis, riccati, mechanisms).firstValue();
    }

    /** A new network, with or without a Riccati solution built in. */
    public Network network(Normalisation normalisation, boolean riccati) {
        return new NetworkBuilder(analysis, architecture, riccati, mechanisms).build(normalisation);
    }

    /** The network before training has scaled it. */
    public Network network() {
        return network(
                Normalisation.of(analysis.problem(), analysis.analysed().units().state()),
                settings.start().riccati());
    }
}
