package pgsleuth;

import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/** A call stack, reduced to the app's frames and to what its library frames say of it. */
final class CallPath {
  private static final int MOST_FRAMES = 32;

  /** Each is a file, a line and a function. */
  final List<List<Object>> frames = new ArrayList<>();
  /** Zero once the numbers have run out. */
  int number;
  boolean migrates;
  boolean startsContext;

  /** {@code handler}, {@code template} and its line may be unknown. */
  CallPath(List<StackFrame> stack, Method handler, String template, int templateLine) {
    boolean templateDue = template != null;
    boolean proceeding = false;
    for (StackFrame frame : stack) {
      ClassInfo type = ClassInfo.of(frame.getDeclaringClass());
      migrates |= type.migrates;
      startsContext |= frame.getClassName().endsWith(".AbstractApplicationContext")
          && "refresh".equals(frame.getMethodName());
      if (templateDue && type.has(Site.Event.TEMPLATE)) {
        add(SourceRoots.template(template), templateLine, template);
        templateDue = false;
      }
      // The app's filters lie beyond the servlet, and only passed the request on.
      if (type.has(Site.Event.SERVLET)) addIfEmpty(handler);
      // So did an aspect that is only letting a call proceed.
      if (!proceeding) addIfApp(frame, type);
      proceeding = "proceed".equals(frame.getMethodName()) && !type.isApp(frame.getFileName());
    }
    addIfEmpty(handler);
  }

  private void addIfApp(StackFrame frame, ClassInfo type) {
    if (!type.isApp(frame.getFileName()) || frame.getLineNumber() <= 0) return;
    String method = frame.getMethodName();
    if (method.startsWith("$$_") || method.startsWith("access$")) return;
    add(type.file(), frame.getLineNumber(), type.shortName + "." + method);
  }

  private void addIfEmpty(Method handler) {
    if (handler == null || !frames.isEmpty()) return;
    ClassInfo type = ClassInfo.of(handler.getDeclaringClass());
    add(type.file(), type.firstLine(handler), type.shortName + "." + handler.getName());
  }

  private void add(String file, int line, String function) {
    if (frames.size() < MOST_FRAMES) frames.add(List.of(file, line, function));
  }
}
