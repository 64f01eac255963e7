package pilambda.internal.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.SeriesMarkers;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Vectors;

/** Curves over a shared axis. Points that cannot be drawn are left out. */
public final class LinePlot implements Pictures.Panel {
    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    private static final int[] COLOURS = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000, 0x999999
    };

    private static final int LABEL_LENGTH = 34;

    private record Curve(String label, int colour, boolean dashed, double[] x, double[] y) {}

    private final String title;
    private final String xLabel;
    private final String yLabel;
    private final boolean logarithmic;
    private final List<Curve> curves = new ArrayList<>();

    public LinePlot(String title, String xLabel, String yLabel, boolean logarithmic) {
        this.title = title;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
        this.logarithmic = logarithmic;
    }

    /**
     * Adds a curve.
     *
     * @param label empty for no entry in the legend
     */
    public LinePlot add(String label, int colour, boolean dashed, double[] x, double[] y) {
        int[] shown = IntStream.range(0, x.length)
                .filter(k -> Math.abs(y[k]) < 1e100 && (!logarithmic || y[k] > 1e-100))
                .toArray();
        if (shown.length > 0) {
            curves.add(new Curve(
                    label,
                    colour,
                    dashed,
                    Vectors.of(shown.length, k -> x[shown[k]]),
                    Vectors.of(shown.length, k -> y[shown[k]])));
        }
        return this;
    }

    static String shortened(String label) {
        return Words.printable(label.length() > LABEL_LENGTH ? label.substring(0, LABEL_LENGTH - 3) + "..." : label);
    }

    @Override
    public void paint(Graphics2D graphics) {
        XYChart chart = new XYChart(Pictures.WIDTH, Pictures.HEIGHT);
        chart.setTitle(Words.printable(title));
        chart.setXAxisTitle(shortened(xLabel));
        chart.setYAxisTitle(shortened(yLabel));
        Set<String> used = new HashSet<>();
        for (Curve curve : curves) {
            String name = curve.label().isEmpty() ? "curve " + used.size() : shortened(curve.label());
            while (!used.add(name)) {
                name += " ";
            }
            XYSeries series = chart.addSeries(name, curve.x(), curve.y());
            Color colour = new Color(COLOURS[curve.colour() % COLOURS.length]);
            series.setMarker(curve.x().length == 1 ? SeriesMarkers.CIRCLE : SeriesMarkers.NONE)
                    .setMarkerColor(colour)
                    .setLineColor(colour)
                    .setShowInLegend(!curve.label().isEmpty());
            series.setLineStyle(new BasicStroke(
                    curve.dashed() ? 1.1f : 1.7f,
                    BasicStroke.CAP_BUTT,
                    BasicStroke.JOIN_ROUND,
                    1,
                    curve.dashed() ? new float[] {5, 4} : null,
                    0));
        }
        style(chart.getStyler());
        if (!curves.isEmpty()) {
            chart.paint(graphics, Pictures.WIDTH, Pictures.HEIGHT);
        }
    }

    private void style(XYStyler style) {
        List<String> labels = curves.stream()
                .map(Curve::label)
                .filter(label -> !label.isEmpty())
                .toList();
        boolean crowded = labels.size() > 4 || String.join("", labels).length() > 50;
        style.setLocale(Locale.ROOT)
                .setPlotGridLinesColor(new Color(0xE4E4E4))
                .setAxisTitleFont(Pictures.font(13))
                .setAxisTickLabelsFont(Pictures.font(11));
        style.setYAxisLogarithmic(logarithmic)
                .setXAxisTickMarkSpacingHint(60)
                .setxAxisTickLabelsFormattingFunction(tick -> Words.number(tick, 6))
                .setyAxisTickLabelsFormattingFunction(
                        tick -> Math.abs(tick) < 1e-15 && !logarithmic ? "0" : Words.number(tick, 7));
        style.setChartBackgroundColor(Color.WHITE)
                .setChartTitleFont(Pictures.font(14))
                .setChartTitleVisible(!title.isEmpty())
                .setLegendFont(Pictures.font(11))
                .setLegendBorderColor(Color.WHITE)
                .setLegendVisible(!labels.isEmpty());
        style.setLegendPosition(crowded ? Styler.LegendPosition.OutsideE : Styler.LegendPosition.OutsideS)
                .setLegendLayout(crowded ? Styler.LegendLayout.Vertical : Styler.LegendLayout.Horizontal)
                .setLegendPadding(4);
    }
}
