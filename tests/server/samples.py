"""One compiled program that holds what most feature tests need."""

from tests.support.java import compile_java

SHOP = """\
package demo;

import java.util.*;
import java.util.function.*;

public class Shop<T extends Comparable<T>> extends Base implements Runnable {
    static final long LIMIT = -2L;
    int count;
    List<? super T> items;

    public void run() {
        System.out.println("see #12 😀 `x` [a](command:b)");
        count = count + 1;
        inherited();
    }

    int sum(int[] values) {
        int total = 0;
        for (int value : values) {
            total += value;
        }
        return total;
    }

    String pick(int key) {
        try {
            switch (key) {
                case 1: return "one " + key + "!";
                case 2: return String.valueOf(1.5f);
                default: return null;
            }
        } catch (IllegalStateException e) {
            return "😀é".concat(é𠀀(count));
        }
    }

    static String é𠀀(int n) { return null; }

    void functions(String prefix) {
        Function<String, Integer> length = String::length;
        Supplier<List<T>> maker = ArrayList::new;
        both(a -> prefix + a, b -> b.trim());
        Runnable r = new Runnable() {
            public void run() {
                count++;
            }
        };
        class Local {}
    }

    static void both(UnaryOperator<String> f, UnaryOperator<String> g) {}

    @Deprecated(since = "2")
    native void outside();

    static class Member {
        long id;
    }

    record Point(int x, int y) {}
}

class Base {
    void inherited() {}
    static final int ONE = 1;
    static final int TWO = 2 * ONE;
    int small() { return 1; } int large() { return hashCode() + small(); }
}
"""


def shop(name="Shop"):
    return compile_java({"demo/Shop.java": SHOP}, "-g") / "demo" / f"{name}.class"


def written(folder, built):
    """The file of a class from tests.support.builder."""
    path = folder / f"{built.name}.class"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(bytes(built))
    return path
