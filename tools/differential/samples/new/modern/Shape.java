package modern;

import java.io.*;
import java.lang.annotation.*;
import java.util.*;
import java.util.function.*;

/** The attributes that Debian's jars, built for Java 8, do not have. */
public sealed interface Shape<@Shape.Tag T extends @Shape.Tag Comparable<T>> extends Serializable {
    @Retention(RetentionPolicy.RUNTIME)
    @Target({ElementType.TYPE_USE, ElementType.PARAMETER, ElementType.RECORD_COMPONENT})
    @interface Tag {
        long[] sizes() default {1, 2};
        Class<?> kind() default void.class;
        Side side() default Side.LEFT;
        Note note() default @Note("plain");
    }

    @Target({ElementType.TYPE_USE, ElementType.METHOD, ElementType.PARAMETER})
    @interface Note {
        String value();
    }

    enum Side {
        LEFT { @Override double sign() { return -1; } },
        RIGHT;

        double sign() { return 1; }
    }

    record Box<T extends Comparable<T>>(@Tag(side = Side.RIGHT) List<@Note("n") T> items, double size)
            implements Shape<T> {
        public Box {
            Objects.requireNonNull(items);
        }
    }

    final class Job implements Shape<@Tag String>, Runnable {
        private static final char MARK = '!';
        private Map<String, @Tag ? extends Number>[] counts;

        @Override
        public void run() {
            Function<String, Supplier<Object>> make = text -> () -> text + MARK + counts.length;
            make.andThen(Supplier::get).apply(Shape.super.name(Side.LEFT));
        }

        @Note("m")
        <E extends @Tag Exception> int read(@Tag Job this, @Tag Object from, @Note("p") long skip)
                throws @Tag IOException, E {
            try (@Tag Reader in = new @Note("new") StringReader((@Tag String) from)) {
                @Tag Supplier<List<String>> fresh = @Tag ArrayList<String>::new;
                return from instanceof @Tag CharSequence text ? text.length() : fresh.get().size();
            } catch (@Tag IllegalStateException | ClassCastException e) {
                return Collections.<@Tag String>emptyList().size() + new Object() {}.hashCode();
            }
        }
    }

    default String name(Side side) {
        return switch (side) {
            case LEFT -> secret() + side.sign();
            case RIGHT -> switch (toString()) { case "a", "b" -> "early"; default -> "late"; };
        };
    }

    private static String secret() {
        return "shape";
    }
}
