package pilambda.internal.mechanism;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import pilambda.internal.input.Node;

/** A set of mechanisms. */
public record Mechanisms(Set<Mechanism> members) {
    /** The system property that lists the mechanisms to switch off. It is for pilambda's developers, and may change in any release. */
    public static final String SWITCH = "pilambda.off";

    public static Mechanisms where(Predicate<Mechanism> test) {
        return new Mechanisms(Arrays.stream(Mechanism.values()).filter(test).collect(Collectors.toUnmodifiableSet()));
    }

    /** Those that a file names. A name that this release does not have is that of a mechanism which was removed, and is passed over. */
    public static Mechanisms named(Collection<String> names) {
        return where(mechanism -> names.contains(Node.word(mechanism)));
    }

    /** Those that {@link #SWITCH} names, as in {@code -Dpilambda.off=damping,label_scaling}. */
    public static Mechanisms switchedOff() {
        List<Mechanism> listed = Arrays.stream(System.getProperty(SWITCH, "").split(",", -1))
                .filter(name -> !name.isBlank())
                .map(name -> Node.of(name, SWITCH).choice(Mechanism.class, Mechanism.DAMPING))
                .toList();
        return where(listed::contains);
    }

    public boolean has(Mechanism mechanism) {
        return members.contains(mechanism);
    }

    /** As files spell them, in a fixed order. */
    public List<String> names() {
        return members.stream().sorted().map(Node::word).toList();
    }
}
