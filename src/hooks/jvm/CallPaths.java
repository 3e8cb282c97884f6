package pgsleuth;

import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Method;
import java.util.Arrays;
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

  static CallPath current(Scope scope) throws ReflectiveOperationException {
    Method handler = scope.request == null ? null : scope.request.handler;
    String template = Reflect.text(scope.templateEvent, "getTemplateName");
    int line = template == null ? 0 : Math.max(0, (Integer) Reflect.get(scope.templateEvent, "getLine"));
    // The same library frames serve every handler and every line of every template.
    long place = Fingerprint.mix(scope.servletRequest == null ? 1 : 2, handler == null ? 0 : handler.hashCode());
    if (handler != null) place = Fingerprint.mix(place, Arrays.hashCode(handler.getParameterTypes()));
    if (template != null) place = Fingerprint.mix(Fingerprint.mix(place, template.hashCode()), line);

    Long fingerprint = Fingerprint.isAvailable() ? Fingerprint.mix(Fingerprint.take(), place) : null;
    CallPath path = fingerprint == null ? null : BY_FINGERPRINT.get(fingerprint);
    if (path != null) return path;

    List<StackFrame> stack = walk(scope.servletRequest != null);
    long key = place;
    for (StackFrame frame : stack) {
      key = Fingerprint.mix(key, ClassInfo.of(frame.getDeclaringClass()).hash);
      key = Fingerprint.mix(Fingerprint.mix(key, frame.getMethodName().hashCode()), frame.getByteCodeIndex());
      key = Fingerprint.mix(key, frame.getLineNumber());
    }
    path = BY_FRAMES.get(key);
    if (path == null) path = number(key, new CallPath(stack, handler, template, line));
    if (BY_FINGERPRINT.size() >= MOST_FINGERPRINTS) BY_FINGERPRINT.clear();
    if (fingerprint != null) BY_FINGERPRINT.put(fingerprint, path);
    return path;
  }

  /** In a request, the stack ends where the request began. */
  private static List<StackFrame> walk(boolean serving) {
    List<StackFrame> stack = WALKER.walk(frames -> frames.limit(DEEPEST).collect(Collectors.toList()));
    for (int end = stack.size(); serving && end > 0; end--) {
      ClassInfo type = ClassInfo.of(stack.get(end - 1).getDeclaringClass());
      if (type.has(Site.Event.REQUEST) || type.has(Site.Event.SERVLET)) return stack.subList(0, end);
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
