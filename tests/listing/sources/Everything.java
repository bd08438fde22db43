package rich;

import java.io.IOException;
import java.io.Serializable;
import java.lang.annotation.*;
import java.util.*;
import java.util.function.*;

/** Every attribute, element value and type-annotation target that javac can write. */
@Values(b = 1, c = '\n', d = 1e23, f = 0.1f, i = -3, j = 1L << 40, s = 7, z = true,
    text = "a \"b\"\t'c'", kind = ElementType.TYPE, type = int[].class,
    one = @Seen, many = {@Seen(2), @Seen}, none = {})
@Unseen
public abstract sealed class Everything<@T A extends @T Object
        & @U Comparable<@T ? super A>, B extends Runnable>
    extends @T AbstractList<@U A>
    implements @T Serializable, Cloneable
    permits Everything.Leaf {

    static abstract non-sealed class Leaf extends Everything<String, Thread> {}
    record Pair<X>(@Seen @T X first, @Unseen @U int[] second) {}
    enum Colour { RED, GREEN { } }
    interface Shape extends Runnable, Cloneable {
        int SIDES = new Random().nextInt();
        default void run() { hidden(); }
        private void hidden() {}
        static void make() {}
    }
    interface Source<X> extends Supplier<X>, Cloneable {}
    class Inner<C> { class Deep<D> {} <E> Inner(@Seen E e) {} }

    public static final String TEXT = "see #12 \\ \0 \u00e9 \ud83d\ude00 \u007f \u0085 end  ";
    static final String EMPTY = "";
    static final char LETTER = 'a';
    static final boolean YES = true;
    static final long LONG = Long.MIN_VALUE;
    static final float[] FLOATS = {Float.NaN, -0f, 1e10f, 1e-5f, Float.MAX_VALUE, 1 / 0f};
    static final double[] DOUBLES = {1e7, 9999999, 0.001, 1e-4, Double.MIN_VALUE, -1 / 0d};
    @Deprecated protected transient volatile @T Map<@U String, ? extends @T int @U [] @T []> map;
    Everything<A, B>.Inner<String>.@T Deep<?> deep;

    abstract <@T X extends @U Exception> @T List<X> generic(
        @T Everything<A, B> this, @Seen final @T X x, @Unseen int... rest) throws @T X, IOException;
    synchronized native void plain(long[][] a, String... b) throws IOException, Error;

    <X> Object code(Object o, List<X> list, int n) throws Exception {
        @T String local = (@T String & @U Comparable<String>) o;
        try (@T AutoCloseable c = null) {
            if (o instanceof @T String) o = new @T ArrayList<@U String>();
        } catch (@T IOException | @U Error e) {
            n += 1000;
        } finally {
            n--;
        }
        Supplier<Object> make = @T Object::new;
        Function<Object, String> show = @T Object::toString;
        Supplier<List<String>> empty = Collections::<@T String>emptyList;
        Function<String, Inner<A>> inner = Inner<A>::<@T String>new;
        this.<@T String>code(new <@T String>Inner<A>(n > 0 ? "a" : "b"), null, 300);
        switch (n) { case -1: case 0: n = 40000; break; case 1: return new int[n][2][]; }
        switch (n) { case -100: return new long[n]; case 100000: return new String[n]; }
        for (long i = 0; i < 2; i++) { double d = i; synchronized (this) { o = d; } }
        class Local {}
        Runnable r = () -> System.out.println(new Local() + " and \1 " + local);
        return new Object() { int[] copy(int[] a) { return a.clone(); } };
    }
}

@Retention(RetentionPolicy.RUNTIME) @Target({ElementType.TYPE_USE, ElementType.TYPE_PARAMETER})
@interface T { int value() default 0; }
@Target({ElementType.TYPE_USE, ElementType.TYPE_PARAMETER}) @interface U {}
@Retention(RetentionPolicy.RUNTIME) @interface Seen { int value() default 1; }
@interface Unseen {}
@Retention(RetentionPolicy.RUNTIME) @interface Values {
    byte b() default 2; char c() default 'x'; double d() default 2; float f() default 2;
    int i() default 2; long j() default 2; short s() default 2; boolean z() default false;
    String text() default ""; ElementType kind() default ElementType.FIELD;
    Class<?> type() default void.class; Seen one() default @Seen(3);
    Seen[] many() default {@Seen, @Seen(4)}; int[] none() default {};
}
