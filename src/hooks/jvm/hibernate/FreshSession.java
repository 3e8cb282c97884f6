package pgsleuth;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a session would hold if it had been opened for one request, or for one call from a test. It errs towards holding
 * too much, so that no load is reported that would not be sent: a query that selects from a table loads all of it.
 */
final class FreshSession {
  private static final String NAME = "(?:\"[^\"]+\"|[\\w$]+)";
  private static final Pattern TABLE = Pattern.compile(
      "(?i)(?:\\bfrom|\\bjoin|,)[\\s(]*+(?:" + NAME + "\\.)?(" + NAME + ")(?=(?:\\s+as)?\\s+([\\w$]+)|\\s*$)");

  /** The unit, or the lines of the test that made the call. */
  final Object call;
  /** True after a load by id with an entity graph, which may have fetched anything. */
  boolean holdsAll;
  private final Set<Object> loaded = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<String> tables = new HashSet<>();
  /** For each query, the tables that it selected from, each as often as it did. */
  private final Set<List<String>> queries = new HashSet<>();

  FreshSession(Object call) {
    this.call = call;
  }

  /** Returns the tables that the query selects from. One that is joined only to filter is not among them. */
  List<String> queried(String sql) {
    String lower = sql.toLowerCase(Locale.ROOT);
    int from = lower.indexOf(" from ");
    List<String> selected = new ArrayList<>();
    if (from < 0 || !lower.matches("(?s)\\s*(/\\*.*?\\*/\\s*)?(select|with)\\b.*")) return selected;
    String columns = lower.substring(0, from);
    // With a subquery among the columns, or in SQL that the app wrote, any table may be selected from.
    boolean plain = columns.lastIndexOf("select") == columns.indexOf("select") && columns.contains(".")
        && !columns.contains("with ") && !columns.matches("(?s).*[\\s,]\\*.*");
    boolean counts = columns.matches("(?s).*select\\s+count\\([^)]*\\)[\\w\\s]*");
    for (Matcher table = TABLE.matcher(sql.substring(from)); !counts && table.find();) {
      String alias = String.valueOf(table.group(2)).toLowerCase(Locale.ROOT);
      String name = table.group(1);
      if (plain && !columns.contains(alias + ".")) continue;
      selected.add(name.startsWith("\"") ? name.replace("\"", "") : name.toLowerCase(Locale.ROOT));
    }
    tables.addAll(selected);
    queries.add(selected);
    return selected;
  }

  /** Adds an entity that was loaded by its id or in a collection, and what Hibernate joins to that. */
  void add(Object entity) {
    if (entity != null && loaded.add(entity)) addEager(EntityLoads.of(entity.getClass()));
  }

  private void addEager(EntityLoads owner) {
    if (owner == null) return;
    for (EntityLoads.Association association : owner.associations) {
      if (!association.eager) continue;
      EntityLoads target = EntityLoads.of(association.target);
      if (target != null && tables.add(target.table)) addEager(target);
    }
  }

  boolean holds(Object entity, EntityLoads mapping) {
    return loaded.contains(entity) || tables.contains(mapping.table);
  }

  /** Whether one query selected both tables, as a fetch join or an entity graph does. */
  boolean fetchedTogether(String owner, String other) {
    int needed = owner.equals(other) ? 2 : 1;
    return queries.stream().anyMatch(query -> query.contains(owner) && Collections.frequency(query, other) >= needed);
  }
}
