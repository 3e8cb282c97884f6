package pgsleuth;

import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the loops that are written as a call, such as a stream's `map` or a list's `forEach`. */
final class Iterators {
  /** The frames that may lie between the code that starts an iteration and its callback. */
  private static final Pattern CARRIERS = Pattern.compile("(java|jdk\\.internal|sun|kotlin|scala|groovy|io\\.vavr"
      + "|org\\.codehaus\\.groovy|com\\.google\\.common\\.collect|org\\.eclipse\\.collections"
      + "|reactor\\.core\\.publisher|org\\.springframework\\.data\\.(domain|util))\\.");
  /** Classes that call a callback only for each of many items. */
  private static final Pattern ITERATING = Pattern.compile("(kotlin\\.(sequences|collections)|scala\\.collection"
      + "|com\\.google\\.common\\.collect|org\\.eclipse\\.collections|io\\.vavr\\.collection)\\."
      + "|reactor\\.core\\.publisher\\.Flux(Iterable|Array|Stream|Range)");
  private static final Set<String> LOOPS = Set.of("forEach", "forEachRemaining", "replaceAll", "removeIf", "sort",
      "setAll", "each", "eachWithIndex", "collectEntries");
  /** What an iterator calls on its collection. A lazy collection loads there, once. */
  private static final Set<String> READS_SOURCE = Set.of("iterator", "listIterator", "spliterator", "size", "isEmpty",
      "toArray", "entrySet", "hasNext");
  private static final Pattern LAMBDA = Pattern.compile("lambda\\$|\\$lambda|\\$anonfun|_closure\\d|\\$\\d+\\.");

  private Iterators() { }

  /** Whether the frame at that index was called by an iterator. */
  static boolean isCallback(List<StackFrame> stack, int index) {
    for (int i = index + 1; i < stack.size() && isCarrier(stack.get(i)); i++) {
      if (iterates(stack, i)) return true;
    }
    return false;
  }

  /**
   * Whether the frame at that index started an iteration whose callback has no line of its own. That is so with a
   * method reference, which may lead straight into a proxy or to a method that serves other callers too.
   */
  static boolean iteratesByReference(List<StackFrame> stack, int index) {
    boolean found = false;
    int i = index - 1;
    for (; i >= 0 && isCarrier(stack.get(i)); i--) found |= iterates(stack, i);
    return found && i >= 0 && !isLambda(stack.get(i));
  }

  static boolean isLambda(StackFrame frame) {
    return LAMBDA.matcher(frame.getClassName() + "." + frame.getMethodName()).find();
  }

  private static boolean isCarrier(StackFrame frame) {
    return CARRIERS.matcher(frame.getClassName()).lookingAt();
  }

  private static boolean iterates(List<StackFrame> stack, int index) {
    String type = stack.get(index).getClassName();
    String method = stack.get(index).getMethodName();
    // Each stage of a stream takes its items through `accept`.
    if (type.startsWith("java.util.stream.")) return "accept".equals(method);
    if (!LOOPS.contains(method) && !ITERATING.matcher(type).lookingAt()) return false;
    int callee = index;
    while (callee > 0 && isCarrier(stack.get(callee))) callee--;
    return !READS_SOURCE.contains(stack.get(callee).getMethodName());
  }
}
