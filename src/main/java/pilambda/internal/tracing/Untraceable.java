package pilambda.internal.tracing;

/** A block does something that an expression graph cannot hold. The message is a clause that says what. */
public final class Untraceable extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Untraceable(String obstacle) {
        super(obstacle);
    }

    static Untraceable operation(String name) {
        return new Untraceable("it uses the operation '" + name + "', which cannot be traced");
    }
}
