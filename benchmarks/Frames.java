import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;

/** `Frames strip|compute IN OUT`: copies a jar through ASM, without frames or with new ones. */
public class Frames {
    public static void main(String[] args) throws Exception {
        int flags = args[0].equals("compute") ? ClassWriter.COMPUTE_FRAMES : 0;
        try (ZipFile in = new ZipFile(args[1]);
                ZipOutputStream out = new ZipOutputStream(
                        new java.io.BufferedOutputStream(Files.newOutputStream(Path.of(args[2]))))) {
            for (ZipEntry entry : Collections.list(in.entries())) {
                byte[] data = in.getInputStream(entry).readAllBytes();
                if (entry.getName().endsWith(".class")) {
                    ClassWriter writer = new ClassWriter(flags);
                    new ClassReader(data).accept(writer, ClassReader.SKIP_FRAMES);
                    data = writer.toByteArray();
                }
                out.putNextEntry(new ZipEntry(entry.getName()));
                out.write(data);
            }
        }
    }
}
