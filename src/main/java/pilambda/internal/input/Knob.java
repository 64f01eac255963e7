package pilambda.internal.input;

public final class Knob {
    public static double get(String name, double otherwise) { return Double.parseDouble(System.getProperty(name, "" + otherwise)); }
}
