package pgsleuth;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Attaches values to the app's objects without keeping them alive or calling their methods. Reading takes no lock. */
final class WeakTable<V> {
  private final Map<Key, V> entries = new ConcurrentHashMap<>();
  private final ReferenceQueue<Object> gone = new ReferenceQueue<>();

  private static final class Key extends WeakReference<Object> {
    private final int hash;

    Key(Object owner, ReferenceQueue<Object> queue) {
      super(owner, queue);
      hash = System.identityHashCode(owner);
    }

    @Override
    public int hashCode() {
      return hash;
    }

    @Override
    public boolean equals(Object other) {
      return this == other || other instanceof Key && get() != null && get() == ((Key) other).get();
    }
  }

  V get(Object owner) {
    return entries.isEmpty() ? null : entries.get(new Key(owner, null));
  }

  /** Returns the value that it replaces. */
  V put(Object owner, V value) {
    for (Reference<?> key = gone.poll(); key != null; key = gone.poll()) entries.remove(key);
    return entries.put(new Key(owner, gone), value);
  }

  /** Removes the owner's entry only if it has this value. */
  boolean remove(Object owner, V value) {
    return entries.remove(new Key(owner, null), value);
  }

  V remove(Object owner) {
    return get(owner) == null ? null : entries.remove(new Key(owner, null));
  }
}
