package pilambda.internal.network;

import ai.djl.Device;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import pilambda.internal.input.Build;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;

/** Chooses where each run fits its network. Runs that go on at once spread over the GPUs. */
public final class Devices {
    /**
     * A step is some 200 kernel launches, which take a GPU about 2 ms however small they are. A CPU takes at least twice that
     * for a network of this many weights, going by its times for 5,000 and 17,500.
     */
    private static final int WEIGHTS_FOR_GPU = 40_000;

    private static final Devices MACHINE = new Devices(Build.isCuda(), Cuda::detect);

    private final boolean built;
    private final Supplier<Cuda> cuda;
    private final Map<Integer, Integer> runs = new HashMap<>();

    Devices(boolean built, Supplier<Cuda> cuda) {
        this.built = built;
        this.cuda = cuda;
    }

    /**
     * A run's claim to a device on this machine. It fails at once if a GPU is demanded and cannot be had.
     *
     * @param name {@code auto}, {@code cpu}, {@code gpu} or {@code gpu:N}
     */
    public static Claim claim(String name) {
        return claim(name, Optional.empty());
    }

    /** The same, where a cluster may have assigned the run one card. A run on the CPU never looks at that card's address. */
    public static Claim claim(String name, Optional<String> assigned) {
        return MACHINE.new Claim(name, assigned);
    }

    /** Checks the spelling of a device, without looking for it. */
    public static void checkName(String name) {
        if (!name.matches("auto|cpu|gpu(:\\d{1,3})?")) {
            throw new InputException("unknown device " + Words.quote(name) + "; expected auto, cpu, gpu or gpu:N");
        }
    }

    private synchronized int take(List<Integer> cards) {
        int idlest = Collections.min(cards, Comparator.comparingInt(card -> runs.getOrDefault(card, 0)));
        runs.merge(idlest, 1, Integer::sum);
        return idlest;
    }

    private synchronized void release(int card) {
        runs.merge(card, -1, Integer::sum);
    }

    /** One run's device, which is settled once the size of its network is known. */
    public final class Claim implements AutoCloseable {
        private final String request;
        private final Optional<String> address;
        private OptionalInt taken = OptionalInt.empty();
        private String reason = "";

        Claim(String request, Optional<String> assigned) {
            checkName(request);
            this.request = request;
            address = assigned.isEmpty() && request.startsWith("gpu:")
                    ? Optional.of(request.substring("gpu:".length()))
                    : assigned;
            if (request.startsWith("gpu") && !missing().isEmpty()) {
                throw new InputException("the device "
                        + address.map(card -> "gpu:" + Words.printable(card)).orElse("gpu") + " is not available: "
                        + missing() + "; or use --device cpu");
            }
        }

        private String missing() {
            return String.join("; ", cuda.get().missing(address));
        }

        /** The device for a network of this many weights. */
        public Device settle(int weights) {
            if (taken.isEmpty() && (request.startsWith("gpu") || (request.equals("auto") && gains(weights)))) {
                Cuda machine = cuda.get();
                taken = OptionalInt.of(
                        take(address.map(card -> List.of(machine.card(card).orElseThrow()))
                                .orElseGet(machine::usable)));
            }
            return taken.isPresent() ? Device.gpu(taken.getAsInt()) : Device.cpu();
        }

        private boolean gains(int weights) {
            String missing = built ? missing() : "this is the CPU build";
            boolean large = weights >= WEIGHTS_FOR_GPU;
            reason = !missing.isEmpty()
                    ? missing
                    : "the network has " + Words.count(weights, "parameter") + ", and a GPU is expected to gain "
                            + (large ? "" : "only ") + "from " + WEIGHTS_FOR_GPU;
            return missing.isEmpty() && large;
        }

        /** The device as {@code --device} spells it. */
        public String name() {
            return taken.isPresent() ? "gpu:" + taken.getAsInt() : "cpu";
        }

        /** The name, and why {@code auto} chose it. */
        public String describe() {
            return name() + (reason.isEmpty() ? "" : ", because " + reason);
        }

        @Override
        public void close() {
            taken.ifPresent(Devices.this::release);
        }
    }
}
