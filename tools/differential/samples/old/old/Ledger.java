package old;

import java.io.*;
import java.util.*;

/** Java 1.1 source, for ecj: subroutines, inner classes, wide values and merges of unlike types. */
public class Ledger extends Vector implements Runnable {
    public static final long LIMIT = 1L << 40;
    static final String TITLE = "ledger \u00e9\u0000";
    static final Class SELF = Ledger.class;
    private volatile int state;
    protected double[][] rates = new double[3][4];

    interface Entry {
        float WEIGHT = 0.5f;

        long amount() throws IOException;
    }

    abstract static class Account implements Entry, Cloneable {
        protected final String owner;

        Account(String owner) {
            this.owner = owner == null ? "" : owner;
        }

        protected Object clone() throws CloneNotSupportedException {
            return super.clone();
        }

        /** @deprecated */
        native void audit(int depth, double scale);
    }

    class Savings extends Account {
        Savings(boolean named) {
            super(named ? TITLE : new String(new char[] {'a'}));
        }

        public long amount() {
            return state++ + (long) rates[1][2] + modCount;
        }
    }

    public void run() {
        synchronized (this) {
            try {
                addElement(new Savings(state > 0));
            } finally {
                state--;
            }
        }
    }

    int nested(InputStream in, int tries) throws IOException {
        while (tries-- > 0) {
            try {
                try {
                    if (in.read() < 0) continue;
                    if (tries == 7) break;
                    return tries;
                } catch (EOFException e) {
                    throw new IllegalStateException(e.toString());
                } finally {
                    try {
                        in.reset();
                    } finally {
                        state += 300;
                    }
                }
            } finally {
                if (state == 0) return -1;
                in.close();
            }
        }
        return 0;
    }

    static long total(Enumeration entries, long sum, double factor) {
        long last;
        try {
            last = sum;
            while (entries.hasMoreElements()) sum += ((Entry) entries.nextElement()).amount();
        } catch (IOException e) {
            last = -1;
        } finally {
            factor *= 2;
        }
        return last + (long) (sum * factor) % LIMIT;
    }

    static Object merge(int kind, byte[] data) throws IOException {
        InputStream in;
        Object[] boxes;
        switch (kind) {
            case 0: in = new ByteArrayInputStream(data); boxes = new String[1]; break;
            case 1: in = new PipedInputStream(); boxes = new Integer[2][]; break;
            case 3: in = null; boxes = new Number[3]; break;
            default: return data.clone();
        }
        switch (in.available()) {
            case -100: boxes[0] = in; break;
            case 1000: data[0] += (byte) kind << 2; break;
        }
        Dictionary table = kind > 1 ? new Hashtable() : new Properties();
        return boxes instanceof Serializable ? table.get(boxes) : boxes;
    }

    Entry fixed(final long value) {
        class Local extends Account {
            Local() {
                super("local" + value);
            }

            public long amount() {
                return value ^ state;
            }
        }
        return value < 0 ? (Entry) new Local() : new Entry() {
            public long amount() {
                return ~value >>> 3;
            }
        };
    }
}
