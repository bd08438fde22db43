import java.nio.file.*;
import java.util.Collections;
import org.objectweb.asm.*;
import org.objectweb.asm.tree.ClassNode;

/** Writes each class of a folder again with the same meaning, and as little else in common. */
public class Rewrite {
    public static void main(String[] arguments) throws Exception {
        for (Path path : Files.newDirectoryStream(Path.of(arguments[0]))) {
            ClassNode node = new ClassNode();
            new ClassReader(Files.readAllBytes(path)).accept(node, ClassReader.SKIP_FRAMES);
            Collections.reverse(node.fields);
            Collections.reverse(node.methods);
            Collections.reverse(node.innerClasses);
            ClassWriter writer = new ClassWriter(0);
            // With the first 255 indices taken, every ldc becomes ldc_w and moves what follows.
            for (int filler = 0; filler < 255; filler++) writer.newUTF8("filler " + filler);
            node.accept(writer);
            Files.write(path, writer.toByteArray());
        }
    }
}
