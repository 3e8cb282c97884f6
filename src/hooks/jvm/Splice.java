package pgsleuth;

import java.util.HashMap;
import java.util.Map;
import pgsleuth.ClassFile.MethodInfo;

/**
 * Puts instructions into one method, and moves its jumps, handlers and tables to match. Insertions are padded to a
 * multiple of four bytes, so that every switch keeps its own padding.
 */
final class Splice {
  private static final int EXTRA_STACK = 8;
  private static final int FIRST_VERSION_WITH_FRAMES = 50;

  final int start;
  final int length;
  final Bytes prologue = new Bytes();
  /** By the offset of an instruction. A jump to it runs what is before it, but not what is after the one before. */
  final Map<Integer, Bytes> before = new HashMap<>();
  final Map<Integer, Bytes> after = new HashMap<>();
  /** Runs when an exception leaves the method, with the exception on the stack. */
  final Bytes handler = new Bytes();
  /** The offset within the prologue of its one jump target, which has an object on the stack, or 0. */
  int prologueTarget;

  private final ClassFile file;
  private final MethodInfo method;
  private final int[] moved;

  Splice(ClassFile file, MethodInfo method) {
    this.file = file;
    this.method = method;
    start = method.code + 14;
    length = file.s4(method.code + 10);
    moved = new int[length + 1];
  }

  int next(int offset) {
    return offset + Opcodes.length(file, start, offset);
  }

  /** The whole class, with this method changed. */
  byte[] apply() {
    int position = padded(prologue).size();
    for (int offset = 0; offset < length; offset = next(offset)) {
      moved[offset] = position;
      position += padded(before.get(offset)).size() + next(offset) - offset + padded(after.get(offset)).size();
    }
    moved[length] = position;
    if (position > Short.MAX_VALUE) throw new IllegalArgumentException("too long for its jumps");

    Bytes code = new Bytes().add(prologue);
    for (int offset = 0; offset < length; offset = next(offset)) {
      code.add(padded(before.get(offset)));
      writeInstruction(code, offset);
      code.add(padded(after.get(offset)));
    }
    code.add(handler);

    Bytes out = new Bytes().u2(file.u2(method.code + 6) + EXTRA_STACK).u2(file.u2(method.code + 8)).sized(code);
    writeHandlers(out);
    writeAttributes(out);
    return file.withCode(method, out);
  }

  private static Bytes padded(Bytes code) {
    if (code == null) return new Bytes();
    while (code.size() % 4 != 0) code.u1(Opcodes.NOP);
    return code;
  }

  private void writeInstruction(Bytes code, int offset) {
    int at = start + offset;
    int here = code.size();
    int opcode = file.u1(at);
    if (Opcodes.isShortJump(opcode)) {
      code.u1(opcode).u2(moved[offset + (short) file.u2(at + 1)] - here);
    } else if (opcode == Opcodes.GOTO_W || opcode == Opcodes.JSR_W) {
      code.u1(opcode).u4(moved[offset + file.s4(at + 1)] - here);
    } else if (opcode == Opcodes.TABLESWITCH || opcode == Opcodes.LOOKUPSWITCH) {
      int table = start + Opcodes.tableOf(offset);
      code.copy(file.bytes, at, table);
      for (int word = 0; table + 4 * word < start + next(offset); word++) {
        boolean jump = word == 0 || word >= 3 && (opcode == Opcodes.TABLESWITCH || word % 2 == 1);
        int value = file.s4(table + 4 * word);
        code.u4(jump ? moved[offset + value] - here : value);
      }
    } else {
      code.copy(file.bytes, at, start + next(offset));
    }
  }

  private void writeHandlers(Bytes out) {
    int table = file.handlersOf(method);
    out.u2(file.u2(table) + (handler.size() > 0 ? 1 : 0));
    for (int at = table + 2; at < file.attributesOf(method); at += 8) {
      out.u2(moved[file.u2(at)]).u2(moved[file.u2(at + 2)]).u2(moved[file.u2(at + 4)]).u2(file.u2(at + 6));
    }
    if (handler.size() > 0) out.u2(moved[0]).u2(moved[length]).u2(moved[length]).u2(0);
  }

  /** Keeps the attributes that stack traces, debuggers and the verifier read. Others hold stale offsets. */
  private void writeAttributes(Bytes out) {
    int table = file.attributesOf(method);
    Bytes attributes = new Bytes();
    int count = 0;
    int at = table + 2;
    for (int left = file.u2(table); left > 0; left--) {
      String name = file.text(file.u2(at));
      if ("LineNumberTable".equals(name) || name.startsWith("LocalVariable")) {
        attributes.u2(file.u2(at)).sized(debugTable(at, name.startsWith("LocalVariable")));
        count++;
      }
      at = file.endOf(at);
    }
    if (file.majorVersion() >= FIRST_VERSION_WITH_FRAMES) {
      StackMap frames = new StackMap(file, moved);
      if (prologueTarget > 0) frames.addPrologueTarget(prologueTarget);
      frames.addMoved(file.attribute(table, "StackMapTable"));
      if (handler.size() > 0) frames.addHandler(moved[length]);
      attributes.u2(file.addText("StackMapTable")).sized(frames.table());
      count++;
    }
    out.u2(count).add(attributes);
  }

  private Bytes debugTable(int attribute, boolean variables) {
    Bytes out = new Bytes().u2(file.u2(attribute + 6));
    for (int at = attribute + 8; at < file.endOf(attribute); at += variables ? 10 : 4) {
      int from = file.u2(at);
      int movedFrom = from == 0 ? 0 : moved[from];
      out.u2(movedFrom);
      if (variables) out.u2(moved[from + file.u2(at + 2)] - movedFrom).copy(file.bytes, at + 4, at + 10);
      else out.u2(file.u2(at + 2));
    }
    return out;
  }
}
