package pgsleuth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileReader;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.List;
import java.util.regex.Pattern;

/** Whose a class is, and where its source lies. */
final class ClassInfo {
  private static final Pattern GENERATED = Pattern.compile(
      "\\$\\$(?!inlined|anon)|\\$(HibernateProxy|ByteBuddy|MockitoMock|Proxy\\d)|__Aot|^org\\.apache\\.jsp\\.");
  private static final List<String> MIGRATION_TOOLS = List.of("org.flywaydb.", "liquibase.",
      "org.hibernate.tool.schema.", "org.springframework.boot.sql.init.", "org.apache.ibatis.migration.");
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
  final boolean migrates;
  private final Class<?> type;
  private final List<Site> sites;
  private volatile String file;
  private boolean app;

  private ClassInfo(Class<?> type) {
    this.type = type;
    String name = type.getName();
    shortName = name.substring(name.lastIndexOf('.') + 1);
    hash = name.hashCode();
    migrates = MIGRATION_TOOLS.stream().anyMatch(name::startsWith);
    sites = Sites.in(name.replace('.', '/'));
  }

  static ClassInfo of(Class<?> type) {
    return ALL.get(type);
  }

  static boolean isGenerated(String className) {
    return GENERATED.matcher(className).find();
  }

  boolean has(Site.Event event) {
    return sites != null && sites.stream().anyMatch(site -> site.event == event);
  }

  /** {@code fileName} is the one that a frame of the class gives. */
  boolean isApp(String fileName) {
    if (fileName == null) return false;
    if (file == null) locate(fileName);
    return app;
  }

  /** The source's absolute path, or failing that its path within a source folder. */
  String file() {
    if (file == null) {
      ClassFile compiled = read();
      String fileName = compiled == null ? null : compiled.sourceFile();
      locate(fileName == null ? shortName.split("\\$")[0] + ".java" : fileName);
    }
    return file;
  }

  /** The line of the method's first statement, or 0. */
  int firstLine(Method method) {
    ClassFile compiled = read();
    if (compiled == null) return 0;
    String descriptor = MethodType.methodType(method.getReturnType(), method.getParameterTypes())
        .toMethodDescriptorString();
    return compiled.methods.stream()
        .filter(candidate -> candidate.name.equals(method.getName()) && candidate.descriptor.equals(descriptor))
        .mapToInt(compiled::firstLine).findFirst().orElse(0);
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

  private void locate(String fileName) {
    String folder = type.getPackageName().replace('.', '/');
    String path = folder.isEmpty() ? fileName : folder + "/" + fileName;
    Origin origin = isGenerated(type.getName()) ? null : Origin.of(type);
    if (origin != null) {
      File source = SourceRoots.find(origin, folder, fileName);
      app = source == null ? origin.holdsApp(type.getName()) : !SourceRoots.isGenerated(source);
      if (source != null) path = source.getPath();
    }
    file = path;
  }

  private ClassFile read() {
    try (InputStream bytes = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return bytes == null ? null : new ClassFile(bytes.readAllBytes());
    } catch (IOException | RuntimeException unreadable) {
      return null;
    }
  }
}
