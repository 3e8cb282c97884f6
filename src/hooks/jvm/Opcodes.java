package pgsleuth;

/** The instructions that the hook writes or must recognize (JVM specification, chapter 6). */
final class Opcodes {
  static final int NOP = 0x00;
  static final int ACONST_NULL = 0x01;
  static final int SIPUSH = 0x11;
  static final int ALOAD = 0x19;
  static final int AASTORE = 0x53;
  static final int POP = 0x57;
  static final int DUP = 0x59;
  static final int IINC = 0x84;
  static final int IFEQ = 0x99;
  static final int JSR = 0xa8;
  static final int TABLESWITCH = 0xaa;
  static final int LOOKUPSWITCH = 0xab;
  static final int IRETURN = 0xac;
  static final int ARETURN = 0xb0;
  static final int RETURN = 0xb1;
  static final int INVOKEVIRTUAL = 0xb6;
  static final int INVOKESTATIC = 0xb8;
  static final int INVOKEINTERFACE = 0xb9;
  static final int ANEWARRAY = 0xbd;
  static final int ATHROW = 0xbf;
  static final int CHECKCAST = 0xc0;
  static final int WIDE = 0xc4;
  static final int IFNULL = 0xc6;
  static final int IFNONNULL = 0xc7;
  static final int GOTO_W = 0xc8;
  static final int JSR_W = 0xc9;

  /** The length of each instruction by opcode, 32 to a row. Zero where it varies. */
  private static final String LENGTHS = ""
      + "11111111111111112323322222111111"
      + "11111111111111111111112222211111"
      + "11111111111111111111111111111111"
      + "11111111111111111111111111111111"
      + "11113111111111111111111113333333"
      + "33333333320011111133333335532311"
      + "3311043355";

  private Opcodes() { }

  static boolean isReturn(int opcode) {
    return opcode >= IRETURN && opcode <= RETURN;
  }

  static boolean isCall(int opcode) {
    return opcode >= INVOKEVIRTUAL && opcode <= INVOKEINTERFACE;
  }

  static boolean isShortJump(int opcode) {
    return opcode >= IFEQ && opcode <= JSR || opcode == IFNULL || opcode == IFNONNULL;
  }

  /** Where a switch's table starts: at the next multiple of four. */
  static int tableOf(int offset) {
    return offset + 4 & ~3;
  }

  /** The length of the instruction at {@code offset} of the code that starts at {@code start}. */
  static int length(ClassFile file, int start, int offset) {
    int table = start + tableOf(offset);
    int head = tableOf(offset) - offset;
    int opcode = file.u1(start + offset);
    if (opcode == TABLESWITCH) return head + 12 + 4 * (file.s4(table + 8) - file.s4(table + 4) + 1);
    if (opcode == LOOKUPSWITCH) return head + 8 + 8 * file.s4(table + 4);
    if (opcode == WIDE) return file.u1(start + offset + 1) == IINC ? 6 : 4;
    return LENGTHS.charAt(opcode) - '0';
  }
}
