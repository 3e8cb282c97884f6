package pgsleuth;

import java.lang.reflect.Field;

/**
 * Tells call stacks apart at a small part of the cost of walking them. HotSpot fills a Throwable with arrays of
 * classes, method numbers and bytecode offsets, and makes costly objects only on demand. This hashes the arrays.
 */
final class Fingerprint {
  private static final Field BACKTRACE = backtrace();

  private Fingerprint() { }

  static boolean isAvailable() {
    return BACKTRACE != null;
  }

  static long take() throws IllegalAccessException {
    return take(BACKTRACE);
  }

  static long mix(long hash, long value) {
    long mixed = (hash ^ value) * 0x9e3779b97f4a7c15L;
    return mixed ^ mixed >>> 29;
  }

  /** Null unless a trial shows that this JVM's arrays tell lines and methods apart, and repeat for the same place. */
  private static Field backtrace() {
    try {
      // Off the boot class path, this would open java.lang to the app as well.
      if (Fingerprint.class.getClassLoader() != null) return null;
      Transformer.open(Throwable.class);
      Field field = Throwable.class.getDeclaredField("backtrace");
      field.setAccessible(true);
      long[] prints = new long[2];
      for (int i = 0; i < prints.length; i++) prints[i] = take(field);
      return prints[0] == prints[1] && take(field) != prints[0] ? field : null;
    } catch (ReflectiveOperationException | RuntimeException otherJvm) {
      return null;
    }
  }

  private static long take(Field backtrace) throws IllegalAccessException {
    return hash(1, (Object[]) backtrace.get(new Throwable()));
  }

  private static long hash(long seed, Object[] parts) {
    long hash = seed;
    for (Object part : parts) {
      if (part instanceof Class) {
        hash = mix(hash, System.identityHashCode(part));
      } else if (part instanceof short[]) {
        for (short method : (short[]) part) hash = mix(hash, method);
      } else if (part instanceof int[]) {
        for (int offset : (int[]) part) hash = mix(hash, offset);
      } else if (part instanceof Object[]) {
        hash = hash(hash, (Object[]) part);
      }
    }
    return hash;
  }
}
