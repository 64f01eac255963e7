package pilambda.internal.input;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Weighs whether a first row 0, 1, 2 or a first column 0, 1, 2 belongs to a matrix. pandas and R number their columns and
 * rows in this way, but a true matrix or look-up table may begin so too.
 */
final class MatrixNumbering {
    /** How likely it is that the numbers are no part of the matrix. */
    enum Doubt {
        NONE,
        SOME,
        STRONG
    }

    /** Two numbers in a row, as in [[0, 1], [1, 0]], count up by chance far too often to be a sign. Three seldom do. */
    private static final int TELLING_COUNT = 3;

    /** An entry is out of place in a column whose other entries are all more than this many times as large. */
    private static final double OUT_OF_PLACE = 10;

    /** A float as a program writes it, and a person seldom does: 10.0, or with eight decimals or more. */
    private static final Pattern PRINTED_FLOAT = Pattern.compile("[-+]?\\d++[.,](?:0++|\\d{8,}+)(?:[eE][-+]?\\d++)?");

    private final boolean numberedRow;
    private final int from;

    /** For each column, whether it has an integer below the first row, and whether it has any other number there. */
    private final boolean[] integers;

    private final boolean[] floats;
    private long rows;
    private long start;
    private boolean counting = true;
    private boolean whole = true;
    private boolean allPrintedFloats = true;
    private boolean zeroAsFloat;

    /** @param from the first cell that is an entry */
    MatrixNumbering(MatrixLine first, int from) {
        this.from = from;
        integers = new boolean[first.width()];
        floats = new boolean[first.width()];
        numberedRow = first.countsFrom(from, 0);
    }

    /** Notes how a row is written. */
    void add(MatrixLine line) {
        whole = whole && isInteger(line.first()) && !line.first().startsWith("-");
        long number = whole ? Long.parseLong(line.first()) : -1;
        start = rows == 0 ? number : start;
        counting &= whole && start <= 1 && number == start + rows;
        if (numberedRow && rows > 0) {
            for (int k = from; k < line.width(); k++) {
                String cell = line.cells().get(k);
                allPrintedFloats =
                        allPrintedFloats && PRINTED_FLOAT.matcher(cell).matches();
                (isInteger(cell) ? integers : floats)[k] = true;
                zeroAsFloat |= cell.equals("0.0");
            }
        }
        rows++;
    }

    private static boolean isInteger(String cell) {
        return cell.matches("-?\\d{1,18}");
    }

    /** Whether the first column holds only whole numbers from 0 up, as any numbering of the rows does. */
    boolean hasWholeFirstColumn() {
        return whole;
    }

    /** Of the first row, as the numbers of the columns. A square matrix is taken for what it is, since A and Q are square. */
    Doubt ofFirstRow(List<double[]> matrix) {
        int width = matrix.get(0).length;
        if (!numberedRow || matrix.size() == 1) {
            return Doubt.NONE;
        }
        // pandas writes all of a column as integers or all as floats, so 2 above 2.5 was written by something else.
        boolean mixed = IntStream.range(0, floats.length).anyMatch(k -> integers[k] && floats[k]);
        boolean foreign = allPrintedFloats || (zeroAsFloat && !mixed) || isOutOfPlace(matrix);
        if (matrix.size() == width) {
            return foreign || width >= TELLING_COUNT ? Doubt.SOME : Doubt.NONE;
        }
        if (foreign || (width >= TELLING_COUNT && !mixed)) {
            return Doubt.STRONG;
        }
        return width > 1 || (matrix.size() >= TELLING_COUNT && !mixed) ? Doubt.SOME : Doubt.NONE;
    }

    /** A 0 says nothing of its column's scale, so only the 1 of the second column is compared. */
    private static boolean isOutOfPlace(List<double[]> matrix) {
        return matrix.get(0).length > 1
                && matrix.size() >= TELLING_COUNT
                && IntStream.range(1, matrix.size()).allMatch(i -> Math.abs(matrix.get(i)[1]) > OUT_OF_PLACE);
    }

    /**
     * Of the first column, as the numbers of the rows.
     *
     * @param shortHeader whether the line above has a word for each of the other columns
     */
    Doubt ofFirstColumn(int width, boolean shortHeader) {
        if (counting && rows >= TELLING_COUNT) {
            return shortHeader ? Doubt.STRONG : Doubt.SOME;
        }
        boolean likePandas = rows > 1 && start == 0 && width != rows;
        return counting && (shortHeader || likePandas) ? Doubt.SOME : Doubt.NONE;
    }

    /** Of a first row such as "4 2" above 4 rows of 2 numbers, as the matrix's size. */
    static boolean beginsWithItsSize(List<double[]> matrix) {
        double[] first = matrix.get(0);
        return first.length == 2 && matrix.size() >= TELLING_COUNT && first[0] == matrix.size() - 1 && first[1] == 2;
    }
}
