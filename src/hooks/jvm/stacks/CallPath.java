package pgsleuth;

import java.lang.StackWalker.StackFrame;
import java.lang.reflect.InvocationHandler;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import pgsleuth.ClassInfo.Owner;

/** A call stack, reduced to the frames that are sent and to what its other frames say of it. */
final class CallPath {
  private static final int MOST_FRAMES = 32;
  private static final int MOST_OF_ONE_PACKAGE = 4;
  /** The parts of the JDK that call the app's code for one task or event after another. */
  private static final Pattern DISPATCHER =
      Pattern.compile("java\\.util\\.(concurrent\\.|Timer)|sun\\.net\\.httpserver");
  private static final Pattern JDBC = Pattern.compile("javax?\\.sql\\.");

  /** Innermost first. */
  final List<Frame> frames = new ArrayList<>();
  /** Zero once the numbers have run out. */
  int number;
  boolean migrates;
  /** The library that is nearest to the driver, and that the app's code called. */
  String library;
  /** True if Hibernate is at work on this path, beyond being asked for a collection's items. */
  boolean withinHibernate;
  /** The innermost of the app's frames, or null if the handler stands in for them. */
  Frame innermost;

  private int appFrames;
  private int packageFrames;

  /** {@code handler} and {@code template} may be null. */
  CallPath(List<StackFrame> stack, Scope scope, Frame handler, Frame template) {
    Map<String, Integer> byPackage = new HashMap<>();
    boolean templateDue = template != null;
    for (int i = 0; i < stack.size(); i++) {
      StackFrame frame = stack.get(i);
      readLibraries(frame);
      if (templateDue && scope.rendering.isAt(frame)) {
        addApp(template.asCallback());
        templateDue = false;
      }
      // The app's filters lie beyond the servlet, and only passed the request on.
      if (scope.dispatched != null && scope.dispatched.isAt(frame)) standIn(handler);
      if (!isShown(stack, i)) continue;
      if (ownerOf(frame) == Owner.APP) linesOf(stack, i).forEach(this::addApp);
      else addPackage(stack, i, byPackage);
    }
    standIn(handler);
    if (library == null) library = "sql";
  }

  private void readLibraries(StackFrame frame) {
    ClassInfo type = ClassInfo.of(frame.getDeclaringClass());
    migrates |= type.migrates;
    withinHibernate |= "hibernate".equals(type.sender) && !frame.getClassName().startsWith("org.hibernate.collection.");
    if (library != null) return;
    boolean byHand = ownerOf(frame) == Owner.APP && !wrapsJdbc(frame.getDeclaringClass());
    library = byHand ? "sql" : type.sender;
  }

  private static boolean wrapsJdbc(Class<?> type) {
    if (type == null) return false;
    if (type == InvocationHandler.class || JDBC.matcher(type.getName()).lookingAt()) return true;
    return wrapsJdbc(type.getSuperclass()) || List.of(type.getInterfaces()).stream().anyMatch(CallPath::wrapsJdbc);
  }

  private static Owner ownerOf(StackFrame frame) {
    Owner owner = ClassInfo.of(frame.getDeclaringClass()).owner(frame.getFileName());
    return owner == Owner.APP && frame.getFileName() == null ? Owner.GENERATED : owner;
  }

  private static boolean isShown(List<StackFrame> stack, int index) {
    StackFrame frame = stack.get(index);
    Owner owner = ownerOf(frame);
    if (owner != Owner.APP && owner != Owner.PACKAGE || frame.getLineNumber() <= 0) return false;
    String method = frame.getMethodName();
    if (method.startsWith("$$_") || method.startsWith("access$")) return false;
    // An aspect that only lets a call proceed is on every path, and is never the place to name.
    StackFrame callee = stack.get(Math.max(0, index - 1));
    return !"proceed".equals(callee.getMethodName()) || ownerOf(callee) == Owner.APP;
  }

  private static List<Frame> linesOf(List<StackFrame> stack, int index) {
    StackFrame frame = stack.get(index);
    String callee = index == 0 ? null : stack.get(index - 1).getMethodName();
    List<Frame> lines = ClassInfo.of(frame.getDeclaringClass()).linesOf(frame, callee);
    if (lines.isEmpty()) return lines;
    int caller = index + 1;
    while (caller < stack.size() && !isShown(stack, caller)) caller++;
    // With a method reference, the loop's line is the caller's.
    boolean referenced = caller < stack.size() && !Iterators.isLambda(frame)
        && Iterators.iteratesByReference(stack, caller);
    Frame outermost = lines.get(lines.size() - 1);
    lines.get(0).loop |= Iterators.iteratesByReference(stack, index);
    outermost.loop |= !referenced && Iterators.isCallback(stack, index);
    outermost.callback = ownerOf(frame) == Owner.APP && isCalledBack(stack, index);
    return lines;
  }

  /** Whether a library called the frame's function, other than as the proxy through which the app called it. */
  private static boolean isCalledBack(List<StackFrame> stack, int index) {
    String method = stack.get(index).getMethodName();
    boolean byLibrary = false;
    for (int i = index + 1; i < stack.size(); i++) {
      StackFrame frame = stack.get(i);
      Owner owner = ownerOf(frame);
      if (owner == Owner.APP && isShown(stack, i)) return byLibrary;
      byLibrary |= owner == Owner.KNOWN || owner == Owner.PACKAGE;
      byLibrary |= owner == Owner.JDK && DISPATCHER.matcher(frame.getClassName()).lookingAt();
      if (owner == Owner.GENERATED && frame.getMethodName().equals(method)) byLibrary = false;
    }
    return byLibrary && !"main".equals(method);
  }

  private void addApp(Frame frame) {
    if (appFrames == 0) innermost = frame;
    if (appFrames++ < MOST_FRAMES) frames.add(frame);
  }

  private void addPackage(List<StackFrame> stack, int index, Map<String, Integer> byPackage) {
    String jar = ClassInfo.of(stack.get(index).getDeclaringClass()).file().split("/")[0];
    if (packageFrames >= MOST_FRAMES || byPackage.getOrDefault(jar, 0) >= MOST_OF_ONE_PACKAGE) return;
    for (Frame frame : linesOf(stack, index)) {
      if (byPackage.merge(jar, 1, Integer::sum) > MOST_OF_ONE_PACKAGE || packageFrames++ >= MOST_FRAMES) return;
      frames.add(frame);
    }
  }

  private void standIn(Frame handler) {
    if (handler == null || appFrames > 0) return;
    frames.add(handler.asCallback());
    appFrames++;
  }
}
