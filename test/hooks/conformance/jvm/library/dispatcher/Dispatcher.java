package dispatcher;

/** An installed package that calls the program back. */
public final class Dispatcher {
  private Dispatcher() { }

  public static void dispatch(int depth, Runnable callback) {
    if (depth == 0) callback.run();
    else dispatch(depth - 1, callback);
  }
}
