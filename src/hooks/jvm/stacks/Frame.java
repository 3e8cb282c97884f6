package pgsleuth;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** One line of a call path. It iterates as the list that is sent: the file, the line, the function and any flags. */
final class Frame implements Iterable<Object> {
  final String file;
  final int line;
  final String function;
  boolean loop;
  boolean callback;
  boolean inPackage;

  Frame(String file, int line, String function) {
    this.file = file;
    this.line = line;
    this.function = function;
  }

  /** The same place, as one that a library came to by itself. */
  Frame asCallback() {
    Frame copy = new Frame(file, line, function);
    copy.callback = true;
    return copy;
  }

  long hash() {
    return Fingerprint.mix(Fingerprint.mix(file.hashCode(), line), function.hashCode());
  }

  @Override
  public Iterator<Object> iterator() {
    List<Object> items = new ArrayList<>(List.of(file, line, function));
    if (loop) items.add("loop");
    if (callback) items.add("callback");
    if (inPackage) items.add("package");
    return items.iterator();
  }
}
