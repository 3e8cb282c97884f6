package pgsleuth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileReader;
import java.io.IOException;
import java.io.InputStream;
import java.lang.StackWalker.StackFrame;
import java.lang.ref.SoftReference;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.objectweb.asm.Type;

/** Whose a class is, and where its source lies. */
final class ClassInfo {
  /** KNOWN stands for drivers, pools, ORMs, frameworks and test runners, and PACKAGE for any other library. */
  enum Owner { APP, PACKAGE, KNOWN, GENERATED, JDK }

  private static final Pattern GENERATED = Pattern.compile("\\$\\$(?!inlined|anon)|__Aot|^org\\.apache\\.jsp\\."
      + "|\\$(HibernateProxy|ByteBuddy|MockitoMock|Proxy\\d|quarkusrestinvoker)|_(ClientProxy|Subclass)$");
  private static final String DECLARATION = "(?!\\s*(\\*|/[/*])).*\\b(class|interface|record|object)\\s+";
  private static final ClassValue<ClassInfo> ALL = new ClassValue<>() {
    @Override
    protected ClassInfo computeValue(Class<?> type) {
      return new ClassInfo(type);
    }
  };

  /** The name without its package. */
  final String shortName;
  final int hash;
  /** True for a proxy or a mock, by its name. */
  final boolean generated;
  final boolean migrates;
  /** The name of the data access library that the class is part of, or null. */
  final String sender;
  private final Class<?> type;
  private final Map<Method, Frame> starts = new ConcurrentHashMap<>();
  private volatile SoftReference<Bytecode> bytecode = new SoftReference<>(null);
  private volatile String file;
  private Owner owner;

  private ClassInfo(Class<?> type) {
    this.type = type;
    String name = type.getName();
    shortName = name.substring(name.lastIndexOf('.') + 1);
    hash = name.hashCode();
    generated = GENERATED.matcher(name).find();
    migrates = Packages.migrates(name);
    sender = Packages.senderOf(name);
  }

  static ClassInfo of(Class<?> type) {
    return ALL.get(type);
  }

  /** The name that the source gives a class. A proxy has that of its class, and a lambda that of the class it is in. */
  static String plainName(Class<?> type) {
    return of(type).shortName.replaceFirst("(?<=.)(\\$\\$|\\$\\d|\\$MockitoMock|_ClientProxy$|_Subclass$).*", "");
  }

  /** {@code fileName} is the one that a frame of the class gives, if it gives one. */
  Owner owner(String fileName) {
    if (file == null) locate(fileName == null ? guessFileName() : fileName);
    return owner;
  }

  Owner owner() {
    file();
    return owner;
  }

  /** The source's absolute path, or failing that its path within a source folder or a jar. */
  String file() {
    if (file == null) {
      Bytecode compiled = bytecode();
      locate(compiled == null || compiled.sourceFile() == null ? guessFileName() : compiled.sourceFile());
    }
    return file;
  }

  /** The frame of a method's first statement, or null if the method is not the app's. */
  static Frame startOf(Method method) {
    ClassInfo type = of(method.getDeclaringClass());
    if (type.owner() != Owner.APP) return null;
    return type.starts.computeIfAbsent(method, key -> {
      Bytecode compiled = type.bytecode();
      int line = compiled == null ? 0 : compiled.firstLine(method.getName(), Type.getMethodDescriptor(method));
      return new Frame(type.file(), line, type.shortName + "." + method.getName());
    });
  }

  /**
   * The lines of source for a frame of this class that is calling {@code callee}, innermost first. Within one of the
   * app's inline functions there are two.
   */
  List<Frame> linesOf(StackFrame frame, String callee) {
    int line = frame.getLineNumber();
    String function = shortName + "." + frame.getMethodName();
    Bytecode compiled = bytecode();
    String sourceMap = compiled == null ? null : compiled.sourceMap();
    InlinedLine written = sourceMap == null ? null : InlinedLine.find(sourceMap, "Kotlin", line);
    List<Frame> lines = new ArrayList<>();
    if (written == null) {
      lines.add(new Frame(file(), line, function));
    } else {
      addInlined(lines, written, function);
      addInlined(lines, InlinedLine.find(sourceMap, "KotlinDebug", line), function);
    }
    boolean loop = compiled != null && compiled.isInLoop(frame.getMethodName(), line, callee, frame.getByteCodeIndex());
    for (Frame each : lines) {
      each.loop = loop;
      each.inPackage = owner == Owner.PACKAGE;
    }
    return lines;
  }

  /** Leaves out a line of a library's inline function. A class that Kotlin copies from one has that function's file. */
  private void addInlined(List<Frame> lines, InlinedLine inlined, String function) {
    if (inlined == null) return;
    if (file().endsWith("/" + inlined.fileName) && !type.getName().contains("$$inlined")) {
      lines.add(new Frame(file(), inlined.line, function));
    } else if (owner == Owner.APP) {
      File source = SourceRoots.find(Origin.of(type), inlined.folder, inlined.fileName);
      if (source != null) lines.add(new Frame(source.getPath(), inlined.line, function));
    }
  }

  /** The line that declares the class, which only its source can tell. Null without that. */
  Integer declarationLine() {
    String[] nesting = shortName.split("\\$");
    int depth = 0;
    int number = 0;
    try (BufferedReader source = new BufferedReader(new FileReader(file(), ISO_8859_1))) {
      for (String line = source.readLine(); line != null; line = source.readLine()) {
        number++;
        if (!line.contains(nesting[depth])) continue;
        if (line.matches(DECLARATION + Pattern.quote(nesting[depth]) + "\\b.*")) depth++;
        if (depth == nesting.length) return number;
      }
      return null;
    } catch (IOException unreadable) {
      return null;
    }
  }

  private String guessFileName() {
    return shortName.replaceFirst("(?<=.)\\$.*", "") + ".java";
  }

  private void locate(String fileName) {
    String folder = type.getPackageName().replace('.', '/');
    String path = folder.isEmpty() ? fileName : folder + "/" + fileName;
    Origin origin = Origin.of(type);
    File source = generated || origin == null ? null : SourceRoots.find(origin, folder, fileName);
    owner = findOwner(origin, source);
    if (source != null) file = source.getPath();
    else file = owner == Owner.PACKAGE ? origin.jarName + "/" + path : path;
  }

  private Owner findOwner(Origin origin, File source) {
    if (generated) return Owner.GENERATED;
    if (origin == null) return Owner.JDK;
    if (source != null) return SourceRoots.isGenerated(source) ? Owner.GENERATED : Owner.APP;
    if (origin.inMemory) return Owner.GENERATED;
    if (origin.holdsApp(type.getName())) return Owner.APP;
    return Packages.isKnown(type.getName()) ? Owner.KNOWN : Owner.PACKAGE;
  }

  private Bytecode bytecode() {
    Bytecode compiled = bytecode.get();
    if (compiled != null) return compiled;
    try (InputStream bytes = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      if (bytes == null) return null;
      compiled = new Bytecode(bytes.readAllBytes());
      bytecode = new SoftReference<>(compiled);
      return compiled;
    } catch (IOException | RuntimeException unreadable) {
      return null;
    }
  }
}
