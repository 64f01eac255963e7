package pilambda.internal.network;

import ai.djl.engine.EngineException;
import ai.djl.util.cuda.CudaUtils;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import pilambda.internal.input.Build;
import pilambda.internal.input.Words;

/**
 * What this machine has of all that a GPU needs. Versions are as CUDA numbers them, 12080 for 12.8, and 0 if the part is
 * missing.
 *
 * @param built whether this is pilambda's CUDA build
 * @param driver the newest CUDA that the driver supports
 * @param capabilities each card's compute capability, 75 for 7.5
 * @param uuids each card's UUID in 32 hexadecimal digits; none if the driver does not tell them
 */
public record Cuda(boolean built, int driver, int toolkit, List<Integer> capabilities, List<String> uuids) {
    /** DJL 0.36 has one build of PyTorch for GPUs, cu128. */
    private static final int LEAST_TOOLKIT = 12080;

    private static final int LEAST_CAPABILITY = 75;

    /** A toolkit that is there, but will not give its version without a working driver. */
    private static final int UNKNOWN = -1;

    private static final int UUID_BYTES = 16;

    /** Looks where DJL does, without loading PyTorch. */
    public static Cuda detect() {
        Build.keepDjlOffline();
        List<Integer> cards = IntStream.range(0, CudaUtils.getGpuCount())
                .mapToObj(CudaUtils::getComputeCapability)
                .map(Integer::valueOf)
                .toList();
        return new Cuda(Build.isCuda(), driverVersion(), toolkitVersion(), cards, uuids(cards.size()));
    }

    /** A function of the driver. Each returns 0 if it succeeds. */
    private static int callDriver(String function, Object... arguments) {
        return NativeLibrary.getInstance(Platform.isWindows() ? "nvcuda" : "libcuda.so.1")
                .getFunction(function)
                .invokeInt(arguments);
    }

    private static List<String> uuids(int cards) {
        try {
            return cards > 0 && callDriver("cuInit", 0) == 0
                    ? IntStream.range(0, cards).mapToObj(Cuda::uuid).toList()
                    : List.of();
        } catch (LinkageError e) {
            return List.of();
        }
    }

    /** For a partition of a card (MIG), the second version of the driver's function gives the partition's own UUID. */
    private static String uuid(int card) {
        int[] handle = new int[1];
        byte[] uuid = new byte[UUID_BYTES];
        boolean known =
                callDriver("cuDeviceGet", handle, card) == 0 && callDriver("cuDeviceGetUuid_v2", uuid, handle[0]) == 0;
        return known ? HexFormat.of().formatHex(uuid) : "";
    }

    private static int driverVersion() {
        try {
            int[] version = new int[1];
            callDriver("cuDriverGetVersion", (Object) version);
            return version[0];
        } catch (LinkageError e) {
            return 0;
        }
    }

    private static int toolkitVersion() {
        try {
            return CudaUtils.getCudaVersion();
        } catch (EngineException e) {
            return UNKNOWN;
        } catch (IllegalStateException e) {
            return 0;
        }
    }

    /** The cards that can be used, if nothing else is missing. */
    List<Integer> usable() {
        return IntStream.range(0, capabilities.size())
                .filter(card -> capabilities.get(card) >= LEAST_CAPABILITY)
                .boxed()
                .toList();
    }

    /**
     * The card at an address, if it can be told. An address is a number, or a UUID as {@code nvidia-smi -L} prints it. As in
     * {@code CUDA_VISIBLE_DEVICES}, the start of a UUID will do if only one card has it: {@code GPU-8932f937}.
     */
    OptionalInt card(String address) {
        if (address.matches("\\d{1,3}")) {
            return OptionalInt.of(Integer.parseInt(address));
        }
        String digits =
                address.toLowerCase(Locale.ROOT).replaceFirst("^(gpu|mig)-", "").replace("-", "");
        int[] cards = IntStream.range(0, uuids.size())
                .filter(card -> !digits.isEmpty() && uuids.get(card).startsWith(digits))
                .toArray();
        return cards.length == 1 ? OptionalInt.of(cards[0]) : OptionalInt.empty();
    }

    /** All that keeps the card at an address from being used, or without an address any card. */
    List<String> missing(Optional<String> address) {
        List<String> missing = new ArrayList<>();
        if (!built) {
            missing.add("this is the CPU build (set PILAMBDA_CUDA=true in a checkout, or build with -Dcuda)");
        }
        if (toolkit == 0) {
            missing.add("the CUDA toolkit's libcudart is not on the library path (" + version(LEAST_TOOLKIT)
                    + " or later; a driver alone is not enough)");
        } else if (toolkit != UNKNOWN && toolkit < LEAST_TOOLKIT) {
            missing.add("the CUDA toolkit is " + version(toolkit) + ", and " + version(LEAST_TOOLKIT)
                    + " or later is needed");
        }
        hardware(address).ifPresent(missing::add);
        return missing;
    }

    private Optional<String> hardware(Optional<String> address) {
        if (capabilities.isEmpty()) {
            int needed = Math.max(toolkit, LEAST_TOOLKIT);
            if (driver / 1000 < needed / 1000) {
                return Optional.of(
                        driver == 0
                                ? "no NVIDIA driver was found"
                                : "the NVIDIA driver supports CUDA " + version(driver) + ", which is too old for "
                                        + version(needed));
            }
            // Cards are counted through the toolkit, so without that nothing is known of them.
            return toolkit == 0
                    ? Optional.empty()
                    : Optional.of("the driver finds no card (check nvidia-smi and CUDA_VISIBLE_DEVICES)");
        }
        OptionalInt card = address.map(this::card).orElse(OptionalInt.empty());
        if (address.isPresent() && card.isEmpty()) {
            return Optional.of("the address " + Words.quote(address.get())
                    + " is neither the number nor the UUID of a card here (see nvidia-smi -L)");
        }
        if (card.orElse(0) >= capabilities.size()) {
            return Optional.of("there is no card " + card.orElse(0) + ", only "
                    + Words.count(capabilities.size(), "card") + " counted from 0");
        }
        int capability = card.isPresent() ? capabilities.get(card.getAsInt()) : Collections.max(capabilities);
        return capability >= LEAST_CAPABILITY
                ? Optional.empty()
                : Optional.of("the card has compute capability " + capability / 10.0 + ", and "
                        + LEAST_CAPABILITY / 10.0 + " or more is needed");
    }

    private static String version(int number) {
        return number / 1000 + "." + number % 1000 / 10;
    }
}
