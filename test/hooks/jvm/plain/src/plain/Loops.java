package plain;

import java.sql.SQLException;
import java.util.AbstractList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/** Calls that stand in loops, and calls that only look so. */
public final class Loops {
  private Loops() { }

  public static void main(String[] args) throws SQLException {
    for (String label : labels("in_header")) Library.say(label);
    int left = 2;
    while (labels("in_condition").size() < left) left--;
    for (int i = 0; i < 2; i++) {
      if (i == 0) continue;
      Library.say("before_break");
      break;
    }
    try {
      Library.say("in_try");
    } finally {
      Library.say("in_finally");
    }
    retry();
    List.of("by_reference").forEach(Library::say);
    List.of("in_stream").stream().map(label -> labels(label)).findFirst();
    Optional.of("in_optional").ifPresent(label -> Library.say(label));
    new Lazy("as_stream_source").stream().map(String::trim).forEach(String::trim);
    new Lazy("as_source").forEach(String::trim);
    try (var connection = Library.connect()) {
      Library.countBooks(connection);
    }
  }

  private static List<String> labels(String label) {
    Library.say(label);
    return List.of("in_body");
  }

  private static void retry() {
    while (true) {
      try {
        Library.say("in_retry");
        return;
      } catch (IllegalStateException failure) {
        System.out.println("again");
      }
    }
  }

  /** Loads when it is first read, as an ORM's collection does. */
  private static final class Lazy extends AbstractList<String> {
    private final String label;
    private List<String> items;

    Lazy(String label) {
      this.label = label;
    }

    @Override
    public Iterator<String> iterator() {
      size();
      return items.iterator();
    }

    @Override
    public String get(int index) {
      return items.get(index);
    }

    @Override
    public int size() {
      if (items == null) items = labels(label);
      return items.size();
    }
  }
}
