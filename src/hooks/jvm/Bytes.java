package pgsleuth;

import java.io.ByteArrayOutputStream;

/** Writes big-endian numbers, under the names that the JVM specification gives their sizes. */
final class Bytes extends ByteArrayOutputStream {
  Bytes u1(int value) {
    write(value);
    return this;
  }

  Bytes u2(int value) {
    if (value > 0xffff) throw new IllegalArgumentException("does not fit in two bytes");
    return u1(value >> 8).u1(value);
  }

  Bytes u4(int value) {
    return u2(value >>> 16).u2(value & 0xffff);
  }

  Bytes copy(byte[] source, int from, int to) {
    write(source, from, to - from);
    return this;
  }

  Bytes add(Bytes other) {
    return copy(other.buf, 0, other.count);
  }

  /** Adds the other's length, and then its bytes. */
  Bytes sized(Bytes other) {
    return u4(other.count).add(other);
  }
}
