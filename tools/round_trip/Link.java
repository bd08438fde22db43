import java.nio.file.Files;
import java.nio.file.Path;

/** Links each class that a file names, and prints a line for each: nothing, or what was thrown. */
public class Link {
    public static void main(String[] args) throws Exception {
        StringBuilder verdicts = new StringBuilder();
        for (String name : Files.readAllLines(Path.of(args[0]))) {
            try {
                // Asking for members links a class, and so verifies it, but does not initialise it.
                Class.forName(name, false, ClassLoader.getSystemClassLoader()).getConstructors();
            } catch (LinkageError | ClassNotFoundException thrown) {
                verdicts.append(thrown.toString().replaceAll("\\s+", " "));
            }
            verdicts.append('\n');
        }
        Files.writeString(Path.of(args[1]), verdicts);
    }
}
