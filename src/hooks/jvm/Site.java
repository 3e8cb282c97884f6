package pgsleuth;

/** A place in a library's code at which the hook is told something. */
final class Site {
  enum Moment {
    ENTRY,
    RETURN,
    /** On entry, and again however the method ends. */
    AROUND,
    /** On entry. The hook may give the method's result itself. */
    INSTEAD,
    /** Each time that the method has called {@code callee}. */
    AFTER_CALL
  }

  enum Event {
    CONNECTING, CONNECTED, PARAMETER, STATEMENT, OTHER_DATABASE, OTHER_DRIVER,
    REQUEST, SERVLET, TEMPLATE,
    PLATFORM_NODE, JUNIT4_CLASS, JUNIT4_TEST, TEST_BODY,
    TASK_MADE, TASK_RUN, TASK_QUEUED, WORKER_BEGINS, WORKER_ENDS,
    MAPPING
  }

  final int id;
  final Event event;
  final Moment moment;
  /** The start of a method's name and descriptor, as is {@code callee}. */
  final String method;
  String callee;
  /** What users call the library. */
  String library;
  /** What is lost if the class lacks this site. Null if some versions do. */
  String neededFor;

  Site(int id, Event event, Moment moment, String method) {
    this.id = id;
    this.event = event;
    this.moment = moment;
    this.method = method;
  }

  Site calling(String name) {
    callee = name;
    return this;
  }

  Site of(String name) {
    library = name;
    return this;
  }

  Site neededFor(String purpose) {
    neededFor = purpose;
    return this;
  }
}
