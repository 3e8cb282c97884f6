package pgsleuth;

import java.io.File;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds sources on disk, by the layouts of Maven and Gradle. A class file holds only its source's bare name. */
final class SourceRoots {
  private static final File WORKING_FOLDER = new File(System.getProperty("user.dir"));
  private static final List<String> BUILD_FILES = List.of("pom.xml", "build.gradle", "build.gradle.kts",
      "settings.gradle", "settings.gradle.kts");
  private static final List<String> LANGUAGES = List.of("java", "kotlin", "groovy", "scala");
  private static final List<String> NO_MODULES = List.of("src", "target", "build", "node_modules");
  private static final Pattern GENERATED =
      Pattern.compile("/(target/generated-[\\w-]*sources|build/generated[\\w-]*)/");
  private static final int MOST_FOLDERS = 2000;
  /** As far as build/classes/java/main lies within its module. */
  private static final int MOST_LEVELS = 4;

  private static final Map<File, List<File>> BY_ORIGIN = new ConcurrentHashMap<>();
  private static final Map<String, List<File>> BY_PACKAGE = new ConcurrentHashMap<>();
  private static final Map<String, String> TEMPLATES = new ConcurrentHashMap<>();
  private static final List<File> MODULES = modules();
  private static final List<File> PROJECT_ROOTS =
      MODULES.stream().flatMap(module -> rootsOf(module).stream()).collect(Collectors.toList());

  private SourceRoots() { }

  /** Looks in the module that built the class, and then in the whole project. Null if neither has the source. */
  static File find(Origin origin, String packagePath, String fileName) {
    if (origin.path.getName().equals(fileName)) return origin.path;
    boolean built = !origin.installed && !origin.inMemory;
    List<File> own = built ? BY_ORIGIN.computeIfAbsent(origin.path, SourceRoots::rootsAbove) : List.of();
    File source = first(own, packagePath + "/" + fileName);
    if (source == null) source = first(BY_PACKAGE.computeIfAbsent(packagePath, SourceRoots::packageFolders), fileName);
    // Kotlin leaves the package that all files share out of their paths.
    String rest = packagePath;
    while (source == null && origin.ownClasses && fileName.endsWith(".kt") && !rest.isEmpty()) {
      rest = rest.replaceFirst("[^/]*/?", "");
      source = first(own, rest + "/" + fileName);
    }
    return source;
  }

  static boolean isGenerated(File source) {
    return GENERATED.matcher(source.getPath().replace('\\', '/')).find();
  }

  /** Where Spring Boot keeps a template of that name. */
  static String template(String name) {
    return TEMPLATES.computeIfAbsent(name, key -> {
      String path = "templates/" + name + (name.matches(".*\\.\\w+") ? "" : ".html");
      File source = first(MODULES, "src/main/resources/" + path);
      return source == null ? path : source.getPath();
    });
  }

  private static File first(List<File> folders, String path) {
    return folders.stream().map(folder -> new File(folder, path)).filter(File::isFile).findFirst().orElse(null);
  }

  private static List<File> packageFolders(String packagePath) {
    return PROJECT_ROOTS.stream().map(root -> new File(root, packagePath)).filter(File::isDirectory)
        .collect(Collectors.toList());
  }

  private static List<File> rootsAbove(File classes) {
    List<File> roots = new ArrayList<>();
    File folder = classes;
    for (int level = 0; folder != null && level <= MOST_LEVELS && roots.isEmpty(); level++) {
      if (new File(folder, "src").isDirectory()) roots.addAll(rootsOf(folder));
      folder = folder.getParentFile();
    }
    // A bare javac leaves classes beside their sources.
    if (classes.isDirectory()) roots.add(classes);
    return roots;
  }

  private static List<File> rootsOf(File module) {
    List<File> roots = new ArrayList<>();
    for (File sourceSet : foldersIn(new File(module, "src"))) {
      for (String language : LANGUAGES) roots.add(new File(sourceSet, language));
    }
    roots.add(new File(module, "src"));
    for (String parent : List.of("target/generated-sources", "target/generated-test-sources", "build/generated",
        "build/generated/source/kapt", "build/generated/sources/annotationProcessor/java")) {
      for (File generator : foldersIn(new File(module, parent))) {
        roots.add(generator);
        roots.add(new File(generator, "src/main/java"));
      }
    }
    roots.removeIf(root -> !root.isDirectory());
    return roots;
  }

  /** The working folder, and then the modules of the build that it is part of. */
  private static List<File> modules() {
    File top = WORKING_FOLDER;
    File above = top.getParentFile();
    for (int level = 0; above != null && level < MOST_LEVELS && isBuild(WORKING_FOLDER); level++) {
      if (isBuild(above)) top = above;
      above = above.getParentFile();
    }
    List<File> modules = new ArrayList<>(List.of(WORKING_FOLDER));
    Deque<File> waiting = new ArrayDeque<>(isBuild(top) ? List.of(top) : List.of());
    for (int seen = 0; seen < MOST_FOLDERS && !waiting.isEmpty(); seen++) {
      File folder = waiting.remove();
      if (!folder.equals(WORKING_FOLDER) && new File(folder, "src").isDirectory()) modules.add(folder);
      for (File child : foldersIn(folder)) {
        if (!child.getName().startsWith(".") && !NO_MODULES.contains(child.getName())) waiting.add(child);
      }
    }
    return modules;
  }

  private static boolean isBuild(File folder) {
    return BUILD_FILES.stream().anyMatch(name -> new File(folder, name).isFile());
  }

  private static File[] foldersIn(File folder) {
    File[] folders = folder.listFiles(File::isDirectory);
    if (folders == null) return new File[0];
    Arrays.sort(folders);
    return folders;
  }
}
