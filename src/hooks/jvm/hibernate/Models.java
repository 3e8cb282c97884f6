package pgsleuth;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Holds the mapping until each proxy has been told it. */
final class Models {
  /** In characters, of up to three bytes each. */
  private static final int MESSAGE_SIZE = 40_000;
  private static final int LARGEST_MODEL = 80_000;
  private static final Map<String, Json> BY_NAME = new LinkedHashMap<>();
  /** By mark, the names that it has not been told since they last changed. */
  private static final Map<String, List<String>> UNSENT = new HashMap<>();

  private Models() { }

  static synchronized void add(Map<String, Json> models) {
    BY_NAME.putAll(models);
    for (List<String> names : UNSENT.values()) {
      names.removeAll(models.keySet());
      names.addAll(models.keySet());
    }
  }

  /** The `models` of as many messages as it takes. They then count as sent. */
  static synchronized List<Json> unsent(String mark) {
    List<String> names = UNSENT.computeIfAbsent(mark, key -> new ArrayList<>(BY_NAME.keySet()));
    if (names.isEmpty()) return List.of();
    List<Json> messages = new ArrayList<>();
    List<Json> tables = new ArrayList<>();
    int size = 0;
    for (String name : names) {
      Json model = BY_NAME.get(name);
      int length = model.toString().length();
      if (length > LARGEST_MODEL) continue;
      if (size + length > MESSAGE_SIZE && size > 0) {
        messages.add(message(tables));
        tables.clear();
        size = 0;
      }
      tables.add(model);
      size += length;
    }
    messages.add(message(tables));
    names.clear();
    return messages;
  }

  private static Json message(List<Json> tables) {
    return new Json().put("orm", "hibernate").put("tables", tables);
  }
}
