import java.io.File;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * The peer of `classfile check`: ClassFile.verify on every class of a jar. It goes through
 * reflection because the JDK that compiles this file may predate java.lang.classfile.
 */
public class Verify {
    static final String API = "java.lang.classfile.ClassFile";

    public static void main(String[] args) throws Exception {
        Object context = contextFor(new File(args[0]));
        Method verify = Class.forName(API).getMethod("verify", byte[].class);
        int classes = 0;
        int complaints = 0;
        try (ZipFile jar = new ZipFile(args[0])) {
            for (ZipEntry entry : Collections.list(jar.entries())) {
                if (entry.getName().endsWith(".class")) {
                    byte[] data = jar.getInputStream(entry).readAllBytes();
                    complaints += ((List<?>) verify.invoke(context, (Object) data)).size();
                    classes++;
                }
            }
        }
        System.out.println(classes + " classes, " + complaints + " complaints");
    }

    /** Supertypes are read from the JDK and the jar, once each, and no class is loaded. */
    static Object contextFor(File jar) throws Exception {
        Class<?> resolvers = Class.forName("java.lang.classfile.ClassHierarchyResolver");
        ClassLoader resources = new URLClassLoader(new URL[] {jar.toURI().toURL()});
        Object uncached = resolvers.getMethod("ofResourceParsing", ClassLoader.class).invoke(null, resources);
        Object resolver = resolvers.getMethod("cached").invoke(uncached);
        Method option = Class.forName(API + "$ClassHierarchyResolverOption").getMethod("of", resolvers);
        Object[] options = (Object[]) Array.newInstance(Class.forName(API + "$Option"), 1);
        options[0] = option.invoke(null, resolver);
        return Class.forName(API).getMethod("of", options.getClass()).invoke(null, (Object) options);
    }
}
