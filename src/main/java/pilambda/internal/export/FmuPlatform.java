package pilambda.internal.export;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.Optional;

/**
 * Finds the folder of an FMU in which a binary belongs. FMI 2.0's own names, such as {@code linux64}, are for x86. Other processors
 * take the names of FMI 3, such as {@code aarch64-linux}. The binary's header decides, and not the machine that runs pilambda,
 * because {@code CC} may name a cross-compiler.
 */
final class FmuPlatform {
    /** How each file format starts, read with the low byte first. All the processors below store numbers that way. */
    private static final int ELF = 0x464C457F;

    private static final int MACH_O = 0xFEEDFACF;
    private static final short DOS = 0x5A4D;

    /** Where the formats keep the number of the processor. A DLL has it after the four bytes that its DOS header points to. */
    private static final int ELF_MACHINE = 18;

    private static final int MACH_O_CPU = 4;
    private static final int DOS_POINTER = 60;

    /** Where ELF names the system. Linux writes 0, or 3 if the binary uses an extension of GNU's. */
    private static final int ELF_SYSTEM = 7;

    private static final int GNU = 3;

    /** The folders, by each format's number for the processor. */
    private static final Map<Integer, String> LINUX =
            Map.of(3, "linux32", 62, "linux64", 40, "aarch32-linux", 183, "aarch64-linux");

    private static final Map<Integer, String> MAC = Map.of(0x1000007, "darwin64", 0x100000C, "aarch64-darwin");
    private static final Map<Integer, String> WINDOWS =
            Map.of(0x14C, "win32", 0x8664, "win64", 0xAA64, "aarch64-windows");

    private FmuPlatform() {}

    /** The library's path in the FMU, such as {@code binaries/linux64/law.so}, or nothing if its platform is none of those above. */
    static Optional<String> place(String name, byte[] library) {
        ByteBuffer header = ByteBuffer.wrap(library).order(ByteOrder.LITTLE_ENDIAN);
        try {
            if (header.getInt(0) == ELF && (header.get(ELF_SYSTEM) == 0 || header.get(ELF_SYSTEM) == GNU)) {
                return path(LINUX, Short.toUnsignedInt(header.getShort(ELF_MACHINE)), name + ".so");
            }
            if (header.getInt(0) == MACH_O) {
                return path(MAC, header.getInt(MACH_O_CPU), name + ".dylib");
            }
            return header.getShort(0) == DOS
                    ? path(
                            WINDOWS,
                            Short.toUnsignedInt(header.getShort(header.getInt(DOS_POINTER) + Integer.BYTES)),
                            name + ".dll")
                    : Optional.empty();
        } catch (IndexOutOfBoundsException truncated) {
            return Optional.empty();
        }
    }

    private static Optional<String> path(Map<Integer, String> folders, int processor, String file) {
        return Optional.ofNullable(folders.get(processor)).map(folder -> "binaries/" + folder + "/" + file);
    }
}
