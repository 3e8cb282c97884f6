package pgsleuth;

/**
 * A GraphQL field that is being resolved. The engine reads a lazy association after the resolver has returned it, so
 * such a statement is given the line of the nearest resolver that is known.
 */
final class Resolver {
  volatile Frame frame;
  private final Resolver parent;

  Resolver(Resolver parent) {
    this.parent = parent;
  }

  Frame nearestFrame() {
    return frame != null || parent == null ? frame : parent.nearestFrame();
  }
}
