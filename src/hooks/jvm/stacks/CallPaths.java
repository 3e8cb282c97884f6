package pgsleuth;

import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Numbers the call paths of the process, and walks the stack only for one that it has not met. */
final class CallPaths {
  private static final int MOST_NUMBERED = 10_000;
  private static final int MOST_FINGERPRINTS = 50_000;
  /** A fingerprint covers no more than this, by HotSpot's default. */
  private static final int DEEPEST = 1024;
  private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
  /** One path has several fingerprints, since reflection changes its own frames as it warms up. */
  private static final Map<Long, CallPath> BY_FINGERPRINT = new ConcurrentHashMap<>();
  private static final Map<Long, CallPath> BY_FRAMES = new ConcurrentHashMap<>();

  private CallPaths() { }

  static CallPath current(Scope scope) throws Exception {
    Frame handler = scope.resolver == null ? null : scope.resolver.nearestFrame();
    Method method = scope.unit == null ? null : scope.unit.handler;
    if (handler == null && method != null) handler = ClassInfo.startOf(method);
    CallPath path = find(scope, handler, scope.template == null ? null : scope.template.get());
    if (scope.resolver != null && path.innermost != null) scope.resolver.frame = path.innermost;
    return path;
  }

  private static CallPath find(Scope scope, Frame handler, Frame template) throws IllegalAccessException {
    long began = scope.unitBegan == null ? -1 : scope.unitBegan.id;
    // The same library frames serve every line of every template.
    long place = Fingerprint.mix(began, template == null ? 0 : template.hash());
    long standIn = handler == null ? 0 : handler.hash();
    Long fingerprint = null;
    if (Fingerprint.isAvailable()) fingerprint = Fingerprint.mix(Fingerprint.mix(Fingerprint.take(), place), standIn);
    CallPath path = fingerprint == null ? null : BY_FINGERPRINT.get(fingerprint);
    if (path != null) return path;

    List<StackFrame> stack = walk(scope.unitBegan);
    long key = place;
    for (StackFrame frame : stack) {
      key = Fingerprint.mix(key, ClassInfo.of(frame.getDeclaringClass()).hash);
      key = Fingerprint.mix(Fingerprint.mix(key, frame.getMethodName().hashCode()), frame.getByteCodeIndex());
      key = Fingerprint.mix(key, frame.getLineNumber());
    }
    // The handler is part of a path only if it stands in for the app's frames.
    path = BY_FRAMES.get(key);
    if (path == null) path = BY_FRAMES.get(Fingerprint.mix(key, standIn));
    if (path == null) {
      path = new CallPath(stack, scope, handler, template);
      path = number(path.innermost == null ? Fingerprint.mix(key, standIn) : key, path);
    }
    if (BY_FINGERPRINT.size() >= MOST_FINGERPRINTS) BY_FINGERPRINT.clear();
    if (fingerprint != null) BY_FINGERPRINT.put(fingerprint, path);
    return path;
  }

  /** The stack without the hook's frames. It ends where the unit began. */
  private static List<StackFrame> walk(Patch unitBegan) {
    List<StackFrame> stack = WALKER.walk(frames -> frames.limit(DEEPEST)
        .filter(frame -> !frame.getClassName().startsWith("pgsleuth.")).collect(Collectors.toList()));
    for (int end = stack.size(); unitBegan != null && end > 0; end--) {
      if (unitBegan.isAt(stack.get(end - 1))) return stack.subList(0, end);
    }
    return stack;
  }

  private static synchronized CallPath number(long key, CallPath path) {
    if (BY_FRAMES.size() >= MOST_NUMBERED) return BY_FRAMES.getOrDefault(key, path);
    path.number = BY_FRAMES.size() + 1;
    CallPath earlier = BY_FRAMES.putIfAbsent(key, path);
    return earlier == null ? path : earlier;
  }
}
