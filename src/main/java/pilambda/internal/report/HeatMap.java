package pilambda.internal.report;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;

/**
 * A function of two axes in colour.
 *
 * @param values a square grid, row by row from the bottom left
 * @param diverging whether to colour both ways from the middle, as suits a control
 */
record HeatMap(String title, Axis across, Axis up, double[] values, boolean diverging) implements Pictures.Panel {
    private static final int[] RISING = {0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725};
    private static final int[] DIVERGING = {0x2166AC, 0x92C5DE, 0xF7F7F7, 0xF4A582, 0xB2182B};
    private static final int LEFT = 72;
    private static final int TOP = 32;
    private static final int WIDTH = Pictures.WIDTH - LEFT - 96;
    private static final int HEIGHT = Pictures.HEIGHT - TOP - 50;

    @Override
    public void paint(Graphics2D graphics) {
        int side = (int) Math.round(Math.sqrt(values.length));
        double low = Vectors.quantile(values, 0);
        double high = Vectors.quantile(values, 1);
        BufferedImage cells = new BufferedImage(side, side, BufferedImage.TYPE_INT_RGB);
        for (int k = 0; k < values.length; k++) {
            cells.setRGB(
                    k % side,
                    side - 1 - k / side,
                    colour(high > low ? (values[k] - low) / (high - low) : 0.5).getRGB());
        }
        graphics.setRenderingHint(RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
        graphics.drawImage(cells, LEFT, TOP, WIDTH, HEIGHT, null);
        for (int y = 0; y < HEIGHT; y++) {
            graphics.setColor(colour(1 - (double) y / HEIGHT));
            graphics.fillRect(LEFT + WIDTH + 12, TOP + y, 14, 1);
        }
        graphics.setColor(Color.DARK_GRAY);
        graphics.drawRect(LEFT, TOP, WIDTH, HEIGHT);
        graphics.setFont(Pictures.font(11));
        for (int tick = 0; tick <= 4; tick++) {
            int y = TOP + HEIGHT - tick * HEIGHT / 4 + 4;
            write(graphics, label(across.low(), across.high(), tick), LEFT + tick * WIDTH / 4, TOP + HEIGHT + 16, 0.5);
            write(graphics, label(up.low(), up.high(), tick), LEFT - 5, y, 1);
            write(graphics, label(low, high, tick), LEFT + WIDTH + 30, y, 0);
        }
        graphics.setColor(Color.BLACK);
        graphics.setFont(Pictures.font(14));
        write(graphics, LinePlot.shortened(title), LEFT + WIDTH / 2, 20, 0.5);
        graphics.setFont(Pictures.font(13));
        write(graphics, LinePlot.shortened(across.name()), LEFT + WIDTH / 2, Pictures.HEIGHT - 12, 0.5);
        graphics.rotate(-Math.PI / 2);
        write(graphics, LinePlot.shortened(up.name()), -TOP - HEIGHT / 2, 18, 0.5);
    }

    /** Enough digits to tell the ticks apart, even far from 0. */
    private static String label(double low, double high, int tick) {
        double value = low + (high - low) * tick / 4;
        int extra = high > low ? (int) Math.max(0, Math.log10(Math.abs(value) / (high - low))) : 0;
        return Math.abs(value) < 1e-9 * (high - low) ? "0" : Words.number(value, 3 + extra);
    }

    private static void write(Graphics2D graphics, String text, int x, int y, double alignment) {
        graphics.drawString(
                text, x - (int) (alignment * graphics.getFontMetrics().stringWidth(text)), y);
    }

    private Color colour(double share) {
        if (!(share >= 0 && share <= 1)) {
            return Color.LIGHT_GRAY;
        }
        int[] stops = diverging ? DIVERGING : RISING;
        double place = share * (stops.length - 1);
        int k = Math.min((int) place, stops.length - 2);
        int rgb = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            rgb |= (int) ((k + 1 - place) * ((stops[k] >> shift) & 255) + (place - k) * ((stops[k + 1] >> shift) & 255))
                    << shift;
        }
        return new Color(rgb);
    }
}
