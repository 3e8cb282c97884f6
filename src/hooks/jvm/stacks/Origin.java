package pgsleuth;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLDecoder;
import java.security.CodeSource;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The folder or jar that classes were loaded from, and what that says of them where their source is not at hand. */
final class Origin {
  private static final Pattern OWN_CLASSES = Pattern.compile("(BOOT|WEB)-INF/classes!?/?$");
  private static final Pattern INSTALLED = Pattern.compile("/\\.(m2|gradle|ivy2|cache)/|^/usr/share/");
  /** Main classes that run somebody else's code. */
  private static final Pattern LAUNCHER = Pattern.compile("(worker\\.)?(org\\.(apache|codehaus|eclipse|gradle|jboss"
      + "|junit|testng|jetbrains|flywaydb|springframework\\.boot)|com\\.intellij|io\\.quarkus|jdk|sun|liquibase)\\..*");
  /** The part of a class's name that names its maker: two words, or three under a host of many makers. */
  private static final Pattern MAKER = Pattern.compile("((com|io)\\.(github|gitlab|google)|org\\.springframework"
      + "|(uk|jp|nz|za|au|br|cn)\\.(co|com|org|gov|ac))\\.\\w+\\.|\\w+\\.\\w+\\.|\\w+\\.");
  /** Where Quarkus packages the app's classes, and those that it has changed. */
  private static final Pattern QUARKUS_APP = Pattern.compile("/(app/[^/]+|quarkus/transformed-bytecode)\\.jar$");
  private static final String IN_MEMORY = "/(memory)";
  private static final String APP_PREFIX = appPrefix();
  private static final Map<String, Origin> KNOWN = new ConcurrentHashMap<>();

  /** The folder, or the outermost jar. */
  final File path;
  /** The name of the innermost jar. */
  final String jarName;
  /** True for a folder of classes, on disk or in a Spring Boot jar or a war. */
  final boolean ownClasses;
  final boolean installed;
  /** True for a class that was made or changed as the app ran. Only a source on disk shows that it is the app's. */
  final boolean inMemory;
  private final boolean quarkusApp;

  private Origin(String url) {
    String decoded = URLDecoder.decode(url.replace("+", "%2B"), UTF_8);
    path = new File(decoded.replaceFirst("^([a-z]{2,}:)+", "").replaceFirst("/?!.*", ""));
    jarName = decoded.replaceFirst("[!/]+$", "").replaceFirst(".*[/!:]", "");
    ownClasses = OWN_CLASSES.matcher(decoded).find() || !decoded.contains("!") && isOwn(path);
    inMemory = IN_MEMORY.equals(url);
    quarkusApp = QUARKUS_APP.matcher(decoded).find()
        && new File(path.getParentFile().getParentFile(), "quarkus-run.jar").isFile();
    installed = INSTALLED.matcher(path.getPath().replace('\\', '/')).find();
  }

  /** `java Main.java` gives the source itself. */
  private static boolean isOwn(File path) {
    return path.isDirectory() || path.getName().endsWith(".java");
  }

  /** Null for the JDK's classes and the hook's. */
  static Origin of(Class<?> type) {
    if (type.getClassLoader() == null || type.getName().startsWith("pgsleuth.")) return null;
    CodeSource source = type.getProtectionDomain().getCodeSource();
    URL url = source == null ? null : source.getLocation();
    if (url != null && "jrt".equals(url.getProtocol())) return null;
    return KNOWN.computeIfAbsent(url == null ? IN_MEMORY : url.toString(), Origin::new);
  }

  /** A jar may mix the app with its libraries. The app's classes are then those named like its main class. */
  boolean holdsApp(String className) {
    if (ownClasses) return !className.startsWith("org.springframework.boot.loader.");
    if (quarkusApp) return !Packages.isKnown(className);
    return !installed && (className.indexOf('.') < 0 || APP_PREFIX != null && className.startsWith(APP_PREFIX));
  }

  private static String appPrefix() {
    String main = System.getProperty("sun.java.command", "").split(" ")[0];
    String classPath = System.getProperty("java.class.path", "");
    if (!classPath.isEmpty() && System.getProperty("sun.java.command", "").startsWith(classPath)) {
      try (JarFile jar = new JarFile(classPath)) {
        Attributes manifest = jar.getManifest().getMainAttributes();
        main = manifest.getValue(manifest.getValue("Start-Class") == null ? "Main-Class" : "Start-Class");
      } catch (IOException | RuntimeException noJar) {
        // The main class only happens to start like the class path.
      }
    }
    if (main == null) return null;
    main = main.substring(main.indexOf('/') + 1);
    Matcher maker = MAKER.matcher(main);
    return !LAUNCHER.matcher(main).matches() && maker.lookingAt() ? maker.group() : null;
  }
}
