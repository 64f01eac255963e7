package pilambda.internal.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;

/** A vector function of one variable, as cubic Hermite pieces between at least two knots in rising order. */
public record Spline(List<Knot> knots) {
    /** The function and its derivative at one place. */
    public record Knot(double at, double[] value, double[] slope) {
        /** The coefficients of s, s² and s³ in component i, as s runs from 0 here to 1 at the next knot. */
        private double[] cubic(Knot next, int i) {
            double step = next.at - at;
            double rise = next.value[i] - value[i];
            return new double[] {
                step * slope[i],
                3 * rise - step * (2 * slope[i] + next.slope[i]),
                step * (slope[i] + next.slope[i]) - 2 * rise
            };
        }

        private Knot toward(Knot next, double place) {
            double step = next.at - at;
            double s = (place - at) / step;
            Knot between = new Knot(place, new double[value.length], new double[value.length]);
            for (int i = 0; i < value.length; i++) {
                double[] c = cubic(next, i);
                between.value[i] = value[i] + s * (c[0] + s * (c[1] + s * c[2]));
                between.slope[i] = (c[0] + s * (2 * c[1] + 3 * s * c[2])) / step;
            }
            return between;
        }
    }

    /** The spline through these values, with the slopes of parabolas through neighbours. */
    public static Spline through(double[] places, List<double[]> values) {
        int last = places.length - 1;
        return new Spline(IntStream.rangeClosed(0, last)
                .mapToObj(k -> {
                    int left = Math.max(k - 1, 0);
                    int right = Math.min(k, last - 1);
                    double before = places[left + 1] - places[left];
                    double after = places[right + 1] - places[right];
                    return new Knot(
                            places[k],
                            values.get(k),
                            Vectors.of(
                                    values.get(k).length,
                                    i -> (after / before * (values.get(left + 1)[i] - values.get(left)[i])
                                                    + before
                                                            / after
                                                            * (values.get(right + 1)[i] - values.get(right)[i]))
                                            / (before + after)));
                })
                .toList());
    }

    public Knot first() {
        return knots.get(0);
    }

    public Knot last() {
        return knots.get(knots.size() - 1);
    }

    public Knot at(double place) {
        int low = 0;
        for (int high = knots.size() - 1; high - low > 1; ) {
            int middle = (low + high) >>> 1;
            if (knots.get(middle).at() < place) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return knots.get(low).toward(knots.get(low + 1), place);
    }

    /** The function's components from one index on. */
    public Spline part(int from, int length) {
        return new Spline(knots.stream()
                .map(knot -> new Knot(
                        knot.at(),
                        Arrays.copyOfRange(knot.value(), from, from + length),
                        Arrays.copyOfRange(knot.slope(), from, from + length)))
                .toList());
    }

    /** With as few knots as keep each component within the errors allowed at each value. */
    public Spline thinned(UnaryOperator<double[]> allowed) {
        List<double[]> errors =
                knots.stream().map(knot -> allowed.apply(knot.value())).toList();
        List<Knot> kept = new ArrayList<>(List.of(first()));
        int from = 0;
        for (int to = 2; to < knots.size(); to++) {
            if (!spans(from, to, errors)) {
                from = to - 1;
                kept.add(knots.get(from));
            }
        }
        kept.add(last());
        return new Spline(kept);
    }

    private boolean spans(int from, int to, List<double[]> errors) {
        return IntStream.range(from + 1, to).allMatch(k -> {
            double[] value = knots.get(k).value();
            double[] guess =
                    knots.get(from).toward(knots.get(to), knots.get(k).at()).value();
            return IntStream.range(0, value.length).allMatch(i -> Math.abs(guess[i] - value[i]) <= errors.get(k)[i]);
        });
    }

    /** As a graph with no search in it: the first value, plus each piece's rise as far as the place has come through it. */
    public Expr graph(Expr place) {
        int pieces = knots.size() - 1;
        Expr s = place.minus(Expr.constant(Vectors.of(pieces, k -> knots.get(k).at())))
                .times(Expr.constant(Vectors.of(
                        pieces, k -> 1 / (knots.get(k + 1).at() - knots.get(k).at()))))
                .clip(Expr.ZERO, Expr.ONE);
        int size = first().value().length;
        double[] coefficients = Vectors.of(
                size * 3 * pieces,
                at -> knots.get(at % pieces).cubic(knots.get(at % pieces + 1), at / (3 * pieces))[at / pieces % 3]);
        return Expr.matrix(size, 3 * pieces, coefficients)
                .product(Expr.concat(s, s.square(), s.square().times(s)))
                .plus(Expr.constant(first().value()));
    }

    /** The spline through these values that never overshoots them, with the slopes of Fritsch and Butland (1984). */
    public static Spline monotone(double[] places, List<double[]> values) {
        int last = places.length - 1;
        IntFunction<double[]> chord = k -> Vectors.of(
                values.get(k).length, i -> (values.get(k + 1)[i] - values.get(k)[i]) / (places[k + 1] - places[k]));
        return new Spline(IntStream.rangeClosed(0, last)
                .mapToObj(k -> {
                    double[] before = chord.apply(Math.max(k - 1, 0));
                    double[] after = chord.apply(Math.min(k, last - 1));
                    return new Knot(
                            places[k],
                            values.get(k),
                            Vectors.of(
                                    before.length,
                                    i -> before[i] * after[i] > 0
                                            ? 2 * before[i] * after[i] / (before[i] + after[i])
                                            : 0));
                })
                .toList());
    }
}
