package pgsleuth;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a line of a Kotlin class comes from. The code of an inline function is given lines past the end of the calling
 * file, and the class has a source map (JSR 45) with two strata: `Kotlin` leads to the function's own lines, and
 * `KotlinDebug` to the line that calls it.
 */
final class InlinedLine {
  private static final Pattern FILE = Pattern.compile("\\+ (\\d+) (.+)");
  private static final Pattern LINES = Pattern.compile("(\\d+)#(\\d+)(?:,(\\d+))?:(\\d+)(?:,(\\d+))?");

  final String fileName;
  /** The package of the file's class, with slashes. */
  final String folder;
  final int line;

  private InlinedLine(String fileName, String className, int line) {
    this.fileName = fileName;
    folder = className.substring(0, Math.max(0, className.lastIndexOf('/')));
    this.line = line;
  }

  /** Null if the stratum does not map that line. */
  static InlinedLine find(String sourceMap, String stratum, int compiledLine) {
    String[] entries = sourceMap.split("\\R");
    Map<String, Integer> files = new HashMap<>();
    boolean within = false;
    for (int i = 0; i < entries.length; i++) {
      if (entries[i].startsWith("*S ")) within = entries[i].substring(3).equals(stratum);
      if (!within) continue;
      Matcher file = FILE.matcher(entries[i]);
      if (file.matches()) files.put(file.group(1), i);
      Matcher lines = LINES.matcher(entries[i]);
      if (!lines.matches() || !files.containsKey(lines.group(2))) continue;
      int step = numberOrOne(lines.group(5));
      int past = compiledLine - Integer.parseInt(lines.group(4));
      if (past < 0 || past >= numberOrOne(lines.group(3)) * step) continue;
      int at = files.get(lines.group(2));
      int line = Integer.parseInt(lines.group(1)) + past / step;
      return new InlinedLine(entries[at].split(" ", 3)[2], entries[at + 1], line);
    }
    return null;
  }

  private static int numberOrOne(String digits) {
    return digits == null ? 1 : Integer.parseInt(digits);
  }
}
