package pilambda.internal.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.SeriesMarkers;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;

/** Curves over a shared axis. Points that cannot be drawn are left out. */
public final class LinePlot implements Pictures.Panel {
    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    private static final int[] COLOURS = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000, 0x999999
    };

    private static final int BLACK = 6;
    private static final int SHADE = 0xCFE3F0;
    private static final int LABEL_LENGTH = 34;
    private static final int DASH_PIXELS = 10;

    /** How a curve is drawn. A broad one is pale too, so that another can be seen on top of it. */
    enum Line {
        SOLID(1.7f, 255),
        DASHED(1.1f, 255),
        BROAD(5.5f, 70);

        private final float width;
        private final int opacity;

        Line(float width, int opacity) {
            this.width = width;
            this.opacity = opacity;
        }
    }

    private record Curve(String label, int colour, Line line, double[] x, double[] y) {
        Curve through(int[] points) {
            return new Curve(
                    label,
                    colour,
                    line,
                    Vectors.of(points.length, k -> x[points[k]]),
                    Vectors.of(points.length, k -> y[points[k]]));
        }
    }

    private final String title;
    private final String xLabel;
    private final String yLabel;
    private final boolean logarithmic;
    private final List<Curve> curves = new ArrayList<>();
    private @Nullable Curve band;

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
        return add(label, colour, dashed ? Line.DASHED : Line.SOLID, x, y);
    }

    LinePlot add(String label, int colour, Line line, double[] x, double[] y) {
        int[] shown = IntStream.range(0, x.length)
                .filter(k -> Math.abs(y[k]) < 1e100 && (!logarithmic || y[k] > 1e-100))
                .toArray();
        if (shown.length > 0) {
            curves.add(new Curve(label, colour, line, x, y).through(shown));
        }
        return this;
    }

    /** Shades what lies between two curves, behind all others. */
    void band(String label, double[] x, double[] low, double[] high) {
        int last = 2 * x.length - 1;
        band = new Curve(
                label,
                0,
                Line.SOLID,
                Vectors.of(last + 1, k -> x[Math.min(k, last - k)]),
                Vectors.of(last + 1, k -> k < x.length ? low[k] : high[last - k]));
    }

    /** Adds level lines across the curves so far. */
    LinePlot limits(List<Double> levels) {
        DoubleSummaryStatistics span = statistics(Curve::x);
        for (int k = 0; k < levels.size() && span.getCount() > 0; k++) {
            add(k == 0 ? "limit" : "", BLACK, true, new double[] {span.getMin(), span.getMax()}, new double[] {
                levels.get(k), levels.get(k)
            });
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
        if (band != null && band.x().length > 0 && Vectors.isFinite(band.y())) {
            chart.addSeries(band.label(), band.x(), band.y())
                    .setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.PolygonArea)
                    .setMarker(SeriesMarkers.NONE)
                    .setLineColor(new Color(SHADE))
                    .setFillColor(new Color(SHADE));
        }
        Set<String> used = new HashSet<>();
        for (Curve curve : curves) {
            String name = curve.label().isEmpty() ? "curve " + used.size() : shortened(curve.label());
            while (!used.add(name)) {
                name += " ";
            }
            Curve drawn = unevenlySpaced(curve.line() == Line.DASHED ? thinned(curve) : curve);
            XYSeries series = chart.addSeries(name, drawn.x(), drawn.y());
            Color colour = new Color(COLOURS[curve.colour() % COLOURS.length] | (curve.line().opacity << 24), true);
            series.setMarker(curve.x().length == 1 ? SeriesMarkers.CIRCLE : SeriesMarkers.NONE)
                    .setMarkerColor(colour)
                    .setLineColor(colour)
                    .setShowInLegend(!curve.label().isEmpty());
            series.setLineStyle(new BasicStroke(
                    curve.line().width,
                    BasicStroke.CAP_BUTT,
                    BasicStroke.JOIN_ROUND,
                    1,
                    curve.line() == Line.DASHED ? new float[] {5, 4} : null,
                    0));
        }
        if (!curves.isEmpty()) {
            style(chart.getStyler());
            chart.paint(graphics, Pictures.WIDTH, Pictures.HEIGHT);
        }
    }

    /** XChart starts the dashes anew at each point, so points closer than a dash would give a solid line. */
    private Curve thinned(Curve curve) {
        double across = Pictures.WIDTH / extent(Curve::x);
        double up = logarithmic ? 0 : Pictures.HEIGHT / extent(Curve::y);
        List<Integer> kept = new ArrayList<>(List.of(0));
        for (int k = 1; k < curve.x().length; k++) {
            int last = kept.get(kept.size() - 1);
            double pixels =
                    Math.hypot(across * (curve.x()[k] - curve.x()[last]), up * (curve.y()[k] - curve.y()[last]));
            boolean jumps = k + 1 == curve.x().length || up * Math.abs(curve.y()[k + 1] - curve.y()[k]) > DASH_PIXELS;
            if (jumps || pixels > DASH_PIXELS) {
                kept.add(k);
            }
        }
        return curve.through(kept.stream().mapToInt(k -> k).toArray());
    }

    private DoubleSummaryStatistics statistics(Function<Curve, double[]> values) {
        return curves.stream().map(values).flatMapToDouble(Arrays::stream).summaryStatistics();
    }

    private double extent(Function<Curve, double[]> values) {
        DoubleSummaryStatistics all = statistics(values);
        return Vectors.positiveOr(all.getMax() - all.getMin(), 1);
    }

    /** XChart puts ticks on the data if that is evenly spaced, and otherwise on round numbers. One more point sees to it. */
    private static Curve unevenlySpaced(Curve curve) {
        if (curve.x().length < 2) {
            return curve;
        }
        Curve longer = curve.through(
                IntStream.range(-1, curve.x().length).map(k -> Math.max(0, k)).toArray());
        longer.x()[1] += 1e-3 * (curve.x()[1] - curve.x()[0]);
        longer.y()[1] += 1e-3 * (curve.y()[1] - curve.y()[0]);
        return longer;
    }

    private void style(XYStyler style) {
        List<String> labels = Stream.concat(Stream.ofNullable(band), curves.stream())
                .map(Curve::label)
                .filter(label -> !label.isEmpty())
                .toList();
        boolean crowded = labels.size() > 4 || String.join("", labels).length() > 50;
        style.setLocale(Locale.ROOT)
                .setPlotGridLinesColor(new Color(0xE4E4E4))
                .setAxisTitleFont(Pictures.font(13))
                .setAxisTickLabelsFont(Pictures.font(11));
        boolean counted = curves.stream()
                .flatMapToDouble(curve -> Arrays.stream(curve.x()))
                .allMatch(x -> x % 1 == 0);
        // XChart gives a logarithmic y axis no ticks if it is shorter than this hint for the x axis.
        double spacing = counted ? Math.min(0.75 * Pictures.WIDTH / extent(Curve::x), 0.55 * Pictures.HEIGHT) : 0;
        style.setXAxisTickMarkSpacingHint((int) Math.max(60, spacing))
                .setxAxisTickLabelsFormattingFunction(tick -> Words.number(tick, 6));
        if (logarithmic) {
            // With a formatting function, XChart would label this axis as a linear one.
            style.setYAxisLogarithmic(true).setYAxisDecimalPattern("0E0");
            DoubleSummaryStatistics all = statistics(Curve::y);
            style.setYAxisMin(Math.pow(10, Math.ceil(Math.log10(all.getMin())) - 1));
            style.setYAxisMax(Math.pow(10, Math.ceil(Math.log10(all.getMax()))));
        } else {
            style.setyAxisTickLabelsFormattingFunction(tick -> Math.abs(tick) < 1e-15 ? "0" : Words.number(tick, 7));
        }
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
