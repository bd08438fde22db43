import java.io.BufferedOutputStream;
import java.io.PrintStream;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import kotlin.Metadata;
import kotlin.metadata.Attributes;
import kotlin.metadata.KmConstantValue;
import kotlin.metadata.jvm.JvmAttributes;
import kotlin.metadata.jvm.JvmExtensionsKt;
import kotlin.metadata.jvm.KotlinClassMetadata;

/**
 * Prints a line of JSON for each class named on standard input: all that Kotlin's own reader says
 * of it, less what is false, null or empty. The arguments are where the classes are.
 */
public class KotlinReader {
    private static final Map<Class<?>, List<Method>> GETTERS = new HashMap<>();

    public static void main(String[] places) throws Exception {
        URL[] urls = new URL[places.length];
        for (int i = 0; i < places.length; i++) urls[i] = Path.of(places[i]).toUri().toURL();
        var loader = new URLClassLoader(urls, KotlinReader.class.getClassLoader());
        var out = new PrintStream(new BufferedOutputStream(System.out));
        for (var names = new Scanner(System.in, "UTF-8"); names.hasNextLine(); ) {
            var stored = Class.forName(names.nextLine(), false, loader).getAnnotation(Metadata.class);
            var json = new StringBuilder();
            write(json, KotlinClassMetadata.readLenient(stored));
            out.println(json);
        }
        out.flush();
    }

    private static void write(StringBuilder json, Object value) throws Exception {
        if (value instanceof Boolean || value instanceof Integer) {
            json.append(value);
        } else if (value instanceof List<?> list) {
            json.append('[');
            for (int i = 0; i < list.size(); i++) write(json.append(i > 0 ? "," : ""), list.get(i));
            json.append(']');
        } else if (value instanceof KmConstantValue constant) {
            write(json, String.valueOf(constant.getValue()));
        } else if (value instanceof Map<?, ?> map) {
            String before = "";
            json.append('{');
            for (var entry : map.entrySet()) {
                write(json.append(before), entry.getKey());
                write(json.append(':'), entry.getValue());
                before = ",";
            }
            json.append('}');
        } else if (value.getClass().getName().startsWith("kotlin.metadata.") && !(value instanceof Enum)) {
            write(json, properties(value));
        } else {
            String text = value instanceof Character c ? "" + (int) c : value.toString();
            json.append('"');
            for (char c : text.toCharArray()) {
                boolean plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
                json.append(plain ? c : String.format("\\u%04x", (int) c));
            }
            json.append('"');
        }
    }

    private static Map<String, Object> properties(Object node) throws Exception {
        Map<String, Object> found = new LinkedHashMap<>();
        found.put("node", node.getClass().getSimpleName());
        for (Method getter : GETTERS.computeIfAbsent(node.getClass(), KotlinReader::getters)) {
            Object value = getter.getParameterCount() == 0 ? getter.invoke(node) : getter.invoke(null, node);
            if (value != null && !value.equals(false) && !List.of().equals(value)) {
                found.put(getter.getName().replaceFirst("^get", ""), value);
            }
        }
        return found;
    }

    /** A node's own properties, and its extension properties, which are static methods. */
    private static List<Method> getters(Class<?> node) {
        List<Method> found = new ArrayList<>();
        for (Class<?> holder : List.of(node, Attributes.class, JvmAttributes.class, JvmExtensionsKt.class)) {
            for (Method method : holder.getMethods()) {
                var wanted = Modifier.isStatic(method.getModifiers()) ? List.of(node) : List.of();
                if (method.getName().matches("(get|is)(?!Class$)[A-Z]\\w*")
                        && List.of(method.getParameterTypes()).equals(wanted)) {
                    found.add(method);
                }
            }
        }
        return found;
    }
}
