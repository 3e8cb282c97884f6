package pgsleuth;

/** Writes a method's StackMapTable anew after its instructions have moved. Frames are added in order. */
final class StackMap {
  private static final int SAME_LOCALS_ONE_ITEM = 64;
  private static final int RESERVED = 128;
  private static final int SAME_LOCALS_ONE_ITEM_EXTENDED = 247;
  private static final int SAME_EXTENDED = 251;
  private static final int FULL = 255;
  private static final int OBJECT = 7;
  private static final int UNINITIALIZED = 8;

  private final ClassFile file;
  private final int[] moved;
  private final Bytes out = new Bytes();
  private int count;
  private int lastOffset = -1;
  private int at;

  StackMap(ClassFile file, int[] moved) {
    this.file = file;
    this.moved = moved;
  }

  void addPrologueTarget(int offset) {
    begin(SAME_LOCALS_ONE_ITEM_EXTENDED, offset).u1(OBJECT).u2(file.addClass("java/lang/Object"));
  }

  /** The handler uses no local, so its frame agrees with every instruction of the method. */
  void addHandler(int offset) {
    begin(FULL, offset).u2(0).u2(1).u1(OBJECT).u2(file.addClass("java/lang/Throwable"));
  }

  /** Adds the method's own frames, each in the form that has room for any distance. */
  void addMoved(int attribute) {
    if (attribute == 0) return;
    at = attribute + 6;
    int offset = -1;
    for (int left = readU2(); left > 0; left--) {
      int type = file.u1(at++);
      offset += 1 + (type < RESERVED ? type % SAME_LOCALS_ONE_ITEM : readU2());
      if (type < RESERVED) type = type < SAME_LOCALS_ONE_ITEM ? SAME_EXTENDED : SAME_LOCALS_ONE_ITEM_EXTENDED;
      if (type < SAME_LOCALS_ONE_ITEM_EXTENDED) throw new IllegalArgumentException("unknown frame");
      begin(type, moved[offset]);
      if (type == FULL) {
        copyCountedTypes();
        copyCountedTypes();
      } else {
        copyTypes(type == SAME_LOCALS_ONE_ITEM_EXTENDED ? 1 : type - SAME_EXTENDED);
      }
    }
  }

  Bytes table() {
    return new Bytes().u2(count).add(out);
  }

  private Bytes begin(int type, int offset) {
    out.u1(type).u2(offset - lastOffset - 1);
    lastOffset = offset;
    count++;
    return out;
  }

  private int readU2() {
    at += 2;
    return file.u2(at - 2);
  }

  private void copyCountedTypes() {
    int types = readU2();
    out.u2(types);
    copyTypes(types);
  }

  private void copyTypes(int types) {
    for (int left = types; left > 0; left--) {
      int tag = file.u1(at++);
      out.u1(tag);
      if (tag == OBJECT) out.u2(readU2());
      if (tag == UNINITIALIZED) out.u2(moved[readU2()]);
      if (tag > UNINITIALIZED) throw new IllegalArgumentException("unknown type");
    }
  }
}
