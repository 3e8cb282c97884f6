package pgsleuth;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Shows the app its variables as they were before pgsleuth redirected them, and gives its children the hook and the
 * redirects again. The run's file is looked up each time, since a Gradle daemon takes on the variables of each build.
 */
final class Variables {
  private static final String RUN = "PGSLEUTH_HOOK_RUN";

  private Variables() { }

  /** Changes Java's copy of the environment, which is all that the app and its libraries can read. */
  static void restore() throws IOException, JsonParserException, ReflectiveOperationException {
    JsonObject run = readRun();
    if (run == null) return;
    for (Object group : run.getArray("redirects")) {
      for (Map.Entry<String, Object> variable : ((JsonObject) group).entrySet()) {
        JsonObject values = (JsonObject) variable.getValue();
        if (!Objects.equals(System.getenv(variable.getKey()), values.getString("redirected"))) continue;
        for (Map<String, String> own : ownEnvironment()) set(own, variable.getKey(), values.getString("original"));
      }
    }
  }

  /** A copy of a child's environment with what it lacks, or null to leave it as it is. Null stands for our own. */
  static Map<String, String> forChild(Map<String, String> chosen) throws IOException, JsonParserException {
    Map<String, String> given = chosen == null ? System.getenv() : chosen;
    JsonObject run = readRun();
    // A child that is given another run is under another pgsleuth.
    if (run == null || given.containsKey(RUN) && !given.get(RUN).equals(System.getenv(RUN))) return null;
    Map<String, String> child = copyOf(given);
    child.put(RUN, System.getenv(RUN));
    for (Map.Entry<String, Object> variable : run.getObject("variables").entrySet()) {
      child.putIfAbsent(variable.getKey(), (String) variable.getValue());
    }
    for (Object loader : run.getArray("loaders")) addLoader(child, (JsonObject) loader);
    for (Object group : run.getArray("redirects")) redirect(child, (JsonObject) group);
    return child;
  }

  private static void addLoader(Map<String, String> child, JsonObject loader) {
    String name = loader.getString("name");
    String part = loader.getString("part");
    String separator = loader.getString("separator");
    String value = child.getOrDefault(name, "");
    if (value.isBlank()) child.put(name, part);
    else if (!(separator + value + separator).contains(separator + part + separator)) {
      child.put(name, loader.getBoolean("first") ? part + separator + value : value + separator + part);
    }
  }

  private static void redirect(Map<String, String> child, JsonObject group) {
    for (String name : group.keySet()) {
      if (!Objects.equals(child.get(name), group.getObject(name).getString("original"))) return;
    }
    for (String name : group.keySet()) set(child, name, group.getObject(name).getString("redirected"));
  }

  /** The JDK needs a map of its own class. Inherited entries are not rewritten, which would lose undecodable bytes. */
  private static Map<String, String> copyOf(Map<String, String> given) {
    Map<String, String> copy = new ProcessBuilder().environment();
    copy.keySet().removeIf(name -> !given.containsKey(name));
    for (Map.Entry<String, String> variable : given.entrySet()) {
      if (!variable.getValue().equals(copy.get(variable.getKey()))) copy.put(variable.getKey(), variable.getValue());
    }
    return copy;
  }

  private static void set(Map<String, String> environment, String name, String value) {
    if (value == null) environment.remove(name);
    else environment.put(name, value);
  }

  /** The map behind System.getenv(), and on Windows also the one behind System.getenv(name). */
  @SuppressWarnings("unchecked")
  private static List<Map<String, String>> ownEnvironment() throws ReflectiveOperationException {
    List<Map<String, String>> maps = new ArrayList<>();
    maps.add((Map<String, String>) Reflect.field(System.getenv(), "m"));
    if (System.getProperty("os.name").startsWith("Windows")) {
      Class<?> holder = Class.forName("java.lang.ProcessEnvironment");
      maps.add((Map<String, String>) Reflect.findField(holder, "theCaseInsensitiveEnvironment").get(null));
    }
    return maps;
  }

  /** Null outside a run, and after its end. */
  private static JsonObject readRun() throws IOException, JsonParserException {
    String path = System.getenv(RUN);
    if (path == null) return null;
    try (InputStream file = new FileInputStream(path)) {
      return JsonParser.object().from(file);
    } catch (FileNotFoundException ended) {
      return null;
    }
  }
}
