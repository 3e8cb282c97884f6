import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import javax.tools.ToolProvider;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;

/** Builds the JVM hook's jar. It takes the folders of the sources, of the libraries and for classes, then the jar. */
public final class Build {
  private static final List<String> LIBRARIES = List.of("asm.jar", "asm-tree.jar", "nanojson.jar");
  /** These must load on a JVM that is too old for the rest, to say so. */
  private static final List<String> FOR_ANY_JVM = List.of("Agent", "Notes", "Json");
  private static final int VERSION_AT = 7;
  /** On the boot class path, woven classes see the hook whichever loader they have. */
  private static final String MANIFEST = "Manifest-Version: 1.0\r\nPremain-Class: pgsleuth.Agent\r\n"
      + "Boot-Class-Path: pgsleuth-hook.jar\r\nCan-Retransform-Classes: true\r\n\r\n";
  /** The libraries are renamed, since on the boot class path they would replace the app's own copies. */
  private static final Remapper SHADE = new Remapper(Opcodes.ASM9) {
    @Override
    public String map(String name) {
      return name.replaceFirst("^(org/objectweb|com/grack)/", "pgsleuth/shaded/");
    }
  };

  private Build() { }

  public static void main(String[] args) throws IOException {
    Path sources = Path.of(args[0]);
    List<String> libraries = LIBRARIES.stream().map(name -> Path.of(args[1], name).toString()).toList();
    Path classes = Path.of(args[2]);
    compile("11", libraries, classes, filesIn(sources, ".java"));
    compile("8", libraries, classes, FOR_ANY_JVM.stream().map(name -> sources.resolve(name + ".java")).toList());

    Map<String, byte[]> entries = new TreeMap<>(Map.of("META-INF/MANIFEST.MF", MANIFEST.getBytes(UTF_8)));
    for (Path file : filesIn(classes, ".class")) add(entries, Files.readAllBytes(file), 0);
    for (String name : FOR_ANY_JVM) entries.get("pgsleuth/" + name + ".class")[VERSION_AT] = Opcodes.V1_6;
    for (String library : libraries) {
      try (ZipFile jar = new ZipFile(library)) {
        for (ZipEntry entry : jar.stream().filter(each -> each.getName().matches("[^-]*\\.class")).toList()) {
          add(entries, jar.getInputStream(entry).readAllBytes(), ClassReader.SKIP_DEBUG);
        }
      }
    }
    write(entries, Path.of(args[3]));
  }

  private static List<Path> filesIn(Path folder, String ending) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(file -> file.toString().endsWith(ending)).sorted().toList();
    }
  }

  private static void compile(String release, List<String> libraries, Path classes, List<Path> sources) {
    // Concatenation by invokedynamic would slow the start of every JVM that loads the agent.
    List<String> arguments = new ArrayList<>(List.of("-XDstringConcat=inline", "-Xlint:all,-options", "-Werror"));
    arguments.addAll(List.of("-encoding", "UTF-8", "-proc:none", "--release", release, "-d", classes.toString()));
    arguments.addAll(List.of("-cp", String.join(File.pathSeparator, libraries)));
    sources.forEach(source -> arguments.add(source.toString()));
    int status = ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(new String[0]));
    if (status != 0) System.exit(status);
  }

  private static void add(Map<String, byte[]> entries, byte[] classFile, int options) {
    ClassReader reader = new ClassReader(classFile);
    ClassWriter writer = new ClassWriter(0);
    reader.accept(new ClassRemapper(writer, SHADE), options);
    entries.put(SHADE.map(reader.getClassName()) + ".class", writer.toByteArray());
  }

  /** Entries are stored and have one date, so that neither zlib's version nor the clock shows in the result. */
  private static void write(Map<String, byte[]> entries, Path file) throws IOException {
    try (ZipOutputStream jar = new ZipOutputStream(Files.newOutputStream(file))) {
      for (Map.Entry<String, byte[]> content : entries.entrySet()) {
        CRC32 checksum = new CRC32();
        checksum.update(content.getValue());
        ZipEntry entry = new ZipEntry(content.getKey());
        entry.setMethod(ZipEntry.STORED);
        entry.setSize(content.getValue().length);
        entry.setCrc(checksum.getValue());
        entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
        jar.putNextEntry(entry);
        jar.write(content.getValue());
      }
    }
  }
}
