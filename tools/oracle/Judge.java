import java.io.*;
import java.lang.invoke.*;
import java.lang.module.ModuleDescriptor;
import java.lang.reflect.*;
import java.net.*;
import java.nio.charset.StandardCharsets;
import java.util.*;

/** Answers requests on standard input with this JVM's verdict on a class. See hotspot.py. */
public class Judge {
    static final long PATIENCE_MILLIS = 60_000;
    static final DataInputStream in = new DataInputStream(new BufferedInputStream(System.in));
    static final DataOutputStream out = new DataOutputStream(new BufferedOutputStream(System.out));
    static final Map<String, URLClassLoader> classpaths = new HashMap<>();
    static final Map<URLClassLoader, Object> classFileContexts = new HashMap<>();
    static volatile long deadline = Long.MAX_VALUE;

    /** Defines the classpath's classes itself, so that they share their packages with the subject. */
    static class FreshLoader extends ClassLoader {
        final Map<String, byte[]> given;
        final URLClassLoader classpath;

        FreshLoader(Map<String, byte[]> given, URLClassLoader classpath) {
            super(getPlatformClassLoader());
            this.given = given;
            this.classpath = classpath;
        }

        Class<?> define(byte[] data) {
            return defineClass(null, data, 0, data.length);
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            String internal = name.replace('.', '/');
            byte[] data = given.get(internal);
            if (data == null) {
                try (InputStream stream = classpath.getResourceAsStream(internal + ".class")) {
                    if (stream == null) throw new ClassNotFoundException(name);
                    data = stream.readAllBytes();
                } catch (IOException | IllegalArgumentException e) {
                    throw new ClassNotFoundException(name, e);
                }
            }
            return defineClass(name, data, 0, data.length);
        }
    }

    public static void main(String[] args) throws Exception {
        System.setOut(System.err);
        watch();
        while (true) {
            String command;
            try {
                command = text();
            } catch (EOFException e) {
                return;
            }
            URLClassLoader classpath = classpath(text());
            String run = text();
            byte[] subject = bytes();
            Map<String, byte[]> given = new HashMap<>();
            for (int left = Integer.parseInt(text()); left > 0; left--) given.put(text(), bytes());
            deadline = System.currentTimeMillis() + PATIENCE_MILLIS;
            switch (command) {
                case "class" -> judgeClass(subject, new FreshLoader(given, classpath), run);
                case "module" -> judgeModule(subject);
                case "library" -> askClassFileVerify(subject, classpath);
                default -> throw new IllegalArgumentException(command);
            }
            deadline = Long.MAX_VALUE;
        }
    }

    static void judgeClass(byte[] subject, FreshLoader loader, String run) throws IOException {
        String stage = "define";
        try {
            Class<?> defined = loader.define(subject);
            stage = "link";
            MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(defined, MethodHandles.lookup());
            link(lookup, defined);
            if (!run.isEmpty()) {
                stage = "run";
                lookup.findStatic(defined, run, MethodType.methodType(void.class)).invokeExact();
            }
            answer("", null);
        } catch (Throwable thrown) {
            answer(stage, thrown);
        }
    }

    /** Looking for an absent field links the class. Reflection would load its members' types too. */
    static void link(MethodHandles.Lookup lookup, Class<?> defined) throws Throwable {
        try {
            lookup.findStaticGetter(defined, "no such field", int.class);
        } catch (NoSuchFieldException expected) {
            return;
        } catch (IllegalAccessException e) {
            throw e.getCause() == null ? e : e.getCause();
        }
    }

    static void judgeModule(byte[] subject) throws IOException {
        try {
            ModuleDescriptor.read(new ByteArrayInputStream(subject));
            answer("", null);
        } catch (IOException | RuntimeException thrown) {
            answer("define", thrown);
        }
    }

    /** By reflection, since this file is compiled by a JDK that has no java.lang.classfile. */
    static void askClassFileVerify(byte[] subject, URLClassLoader classpath) throws Exception {
        Class<?> api = Class.forName("java.lang.classfile.ClassFile");
        Object context = classFileContexts.get(classpath);
        if (context == null) {
            Class<?> resolver = Class.forName("java.lang.classfile.ClassHierarchyResolver");
            Object parsing = resolver.getMethod("ofResourceParsing", ClassLoader.class).invoke(null, classpath);
            Object option = Class.forName(api.getName() + "$ClassHierarchyResolverOption")
                    .getMethod("of", resolver).invoke(null, resolver.getMethod("cached").invoke(parsing));
            Object options = Array.newInstance(Class.forName(api.getName() + "$Option"), 1);
            Array.set(options, 0, option);
            context = api.getMethod("of", options.getClass()).invoke(null, options);
            classFileContexts.put(classpath, context);
        }
        try {
            List<?> errors = (List<?>) api.getMethod("verify", byte[].class).invoke(context, subject);
            answer(errors.isEmpty() ? "" : "link", errors.isEmpty() ? null : (Throwable) errors.get(0));
        } catch (InvocationTargetException e) {
            answer("link", e.getCause());
        }
    }

    static URLClassLoader classpath(String lines) throws MalformedURLException {
        if (!classpaths.containsKey(lines)) {
            List<URL> urls = new ArrayList<>();
            for (String line : lines.lines().toList()) urls.add(new File(line).toURI().toURL());
            ClassLoader jdk = ClassLoader.getPlatformClassLoader();
            classpaths.put(lines, new URLClassLoader(urls.toArray(new URL[0]), jdk));
        }
        return classpaths.get(lines);
    }

    /** A class that hangs the JVM ends it instead, and the caller starts another. */
    static void watch() {
        new Timer(true).schedule(new TimerTask() {
            @Override
            public void run() {
                if (System.currentTimeMillis() > deadline) Runtime.getRuntime().halt(1);
            }
        }, 1000, 1000);
    }

    static void answer(String stage, Throwable thrown) throws IOException {
        String error = thrown == null ? "" : thrown.getClass().getSimpleName();
        String message = thrown == null ? "" : Objects.toString(thrown.getMessage(), "");
        for (String part : new String[] {error, message, stage}) {
            byte[] data = part.getBytes(StandardCharsets.UTF_8);
            out.writeInt(data.length);
            out.write(data);
        }
        out.flush();
    }

    static byte[] bytes() throws IOException {
        return in.readNBytes(in.readInt());
    }

    static String text() throws IOException {
        return new String(bytes(), StandardCharsets.UTF_8);
    }
}
