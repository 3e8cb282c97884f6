package pgsleuth;

import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiPredicate;

/** A method at which the hook's code runs, and that code. */
final class Patch {
  enum Moment { ENTRY, RETURN, AROUND, AFTER_CALL, INSTEAD, ARGUMENT }

  /** One call of a patched method. */
  static final class Call {
    /** Null in a static method. */
    Object self;
    Object[] arguments;
    /** What the method or its callee returned, at a moment after that. It is null unless it is an object. */
    Object result;
    /** Under {@link #around}, the method's own scope. */
    Scope scope;
  }

  interface Action {
    void run(Call call) throws Exception;
  }

  interface Answer {
    Object to(Call call) throws Exception;
  }

  private static final List<Patch> ALL = new CopyOnWriteArrayList<>();

  final int id;
  final Library library;
  Moment moment;
  Action action;
  Answer answer;
  String callee;
  int argument;
  /** What is lost if the class lacks the method. Null if some supported versions lack it. */
  String neededFor;

  private final String className;
  private final String method;
  private BiPredicate<Integer, String> filter;

  Patch(Library library, String className, String method) {
    this.library = library;
    this.className = className.replace('/', '.');
    this.method = method;
    synchronized (ALL) {
      id = ALL.size();
      ALL.add(this);
    }
  }

  static Patch get(int id) {
    return ALL.get(id);
  }

  Patch neededFor(String purpose) {
    neededFor = purpose;
    return this;
  }

  /** Leaves out the methods whose access flags and name fail the test. */
  Patch where(BiPredicate<Integer, String> test) {
    filter = test;
    return this;
  }

  void onEntry(Action code) {
    set(Moment.ENTRY, code);
  }

  void onReturn(Action code) {
    set(Moment.RETURN, code);
  }

  /** Runs on entry with a new {@link Scope}, which is left however the method ends. */
  void around(Action code) {
    set(Moment.AROUND, code);
  }

  /** Runs each time that the method has called another, whose name and descriptor start as given. */
  void afterCall(String called, Action code) {
    callee = called;
    set(Moment.AFTER_CALL, code);
  }

  /** Runs on entry. The method returns the answer at once, unless that is null. */
  void instead(Answer code) {
    moment = Moment.INSTEAD;
    answer = code;
  }

  /** Runs on entry. The answer replaces an argument that is an object, unless the answer is null. */
  void replaceArgument(int index, Answer code) {
    moment = Moment.ARGUMENT;
    argument = index;
    answer = code;
  }

  boolean appliesTo(int access, String name, String descriptor) {
    return (name + descriptor).startsWith(method) && (filter == null || filter.test(access, name));
  }

  /** Whether the frame is in the patched method, or in an overload of it. */
  boolean isAt(StackFrame frame) {
    if (!className.equals(frame.getClassName())) return false;
    String name = frame.getMethodName() + "(";
    return method.startsWith(name) || name.startsWith(method);
  }

  private void set(Moment when, Action code) {
    moment = when;
    action = code;
  }
}
