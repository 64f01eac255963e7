package pilambda.internal.config;

import java.lang.reflect.InvocationTargetException;
import java.util.Arrays;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;

/** A class that a configuration names. */
public final class UserClass {
    private UserClass() {}

    /**
     * Creates it, through its public constructor without arguments.
     *
     * @param types it must be one of these
     * @param requirement those types in words, to follow "the class must"
     */
    public static Object instantiate(Node name, String requirement, Class<?>... types) {
        try {
            Class<?> found =
                    Class.forName(name.text(), false, Thread.currentThread().getContextClassLoader());
            if (Arrays.stream(types).noneMatch(type -> type.isAssignableFrom(found))) {
                throw name.error("the class must " + requirement);
            }
            return found.getConstructor().newInstance();
        } catch (ClassNotFoundException e) {
            throw name.error("no class " + Words.quote(name.text())
                    + " is on the class path; add its jar or folder to PILAMBDA_CLASSPATH");
        } catch (InvocationTargetException | LinkageError e) {
            throw name.error("the class " + Words.quote(name.text()) + " could not be created: " + Words.rootCause(e));
        } catch (ReflectiveOperationException e) {
            throw name.error("the class must be public, and have a public constructor without arguments");
        }
    }
}
