package pilambda.internal.config;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Scope;
import pilambda.internal.formula.Term;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Noise;

/** Reads the {@code noises}, and sees to it that they appear only in the dynamics, and there linearly. */
final class NoiseReader {
    private final Node section;
    private final Variables noises;

    /** An input for each name, so that a message can say which one is misused. */
    private final Map<String, Expr> inputs = new LinkedHashMap<>();

    /** Puts the names in scope. */
    NoiseReader(Node section, Scope scope) {
        this.section = section;
        noises = Variables.read(section, scope, Variables.Kind.NOISES);
        for (Variables.Group group : noises.groups()) {
            inputs.put(group.name(), Expr.input(group.size()));
            scope.define(group.name(), Term.of(requireNonNull(inputs.get(group.name()))), group.place());
        }
    }

    /** The graph itself, if it holds no noise. */
    Expr requireNone(Expr graph, Node place) {
        inputs.forEach((name, input) -> {
            if (Graphs.depends(graph, input)) {
                throw place.error("the noise " + Words.quote(name) + " may appear only in the dynamics");
            }
        });
        return graph;
    }

    /** The rates with every noise at 0. */
    Expr drift(Expr rates) {
        return replaced(rates, Expr.filled(noises.axes().size(), 0));
    }

    private Expr replaced(Expr graph, Expr white) {
        return inputs.isEmpty()
                ? graph
                : Graphs.substitute(
                        graph,
                        noises.groups().stream()
                                .collect(Collectors.toMap(
                                        group -> requireNonNull(inputs.get(group.name())),
                                        group -> white.slice(group.from(), group.size()))));
    }

    /** @param place that of the dynamics */
    Noise within(Expr rates, Expr control, Node place) {
        if (inputs.isEmpty()) {
            return Noise.none(rates.size());
        }
        Expr white = Expr.input(noises.axes().size());
        Expr joined = replaced(rates, white);
        if (Graphs.degree(joined, white) > 1) {
            throw place.error(
                    nonlinear(rates) + " must appear linearly, as in 'f + s*w', which stands for dx = f dt + s dW");
        }
        Noise noise = Noise.within(joined, Axis.names(noises.axes()), white, control);
        if (noise.dependsOnControl() && Math.max(noise.controlled().length, noise.size()) > Limits.CONTROLLED_NOISES) {
            throw section.error("noise that depends on a control is limited to " + Limits.CONTROLLED_NOISES
                    + " states and as many noises");
        }
        return noise.isPresent() ? noise : Noise.none(rates.size());
    }

    /** The first noise that is not linear by itself, or else those whose factors hold another. */
    private String nonlinear(Expr rates) {
        Predicate<Expr> multiplied = input -> inputs.values().stream()
                .anyMatch(other -> Graphs.depends(Derivative.pullBack(rates, Expr.input(rates.size()), input), other));
        return inputs.entrySet().stream()
                .filter(entry -> Graphs.degree(rates, entry.getValue()) > 1)
                .findFirst()
                .map(entry -> "the noise " + Words.quote(entry.getKey()))
                .orElseGet(() -> "the noises "
                        + Words.shortList(inputs.entrySet().stream()
                                .filter(entry -> multiplied.test(entry.getValue()))
                                .map(entry -> Words.quote(entry.getKey()))
                                .toList()));
    }
}
