package pgsleuth;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Reads enough of a class file (JVM specification, chapter 4) to find a method's code, and replaces that. */
final class ClassFile {
  private static final int UTF8 = 1;
  private static final int LONG = 5;
  private static final int DOUBLE = 6;
  private static final int CLASS = 7;
  private static final int METHOD_REF = 10;
  private static final int NAME_AND_TYPE = 12;
  /** The size of each kind of constant after its tag, by tag. Zero for a tag that is not known. */
  private static final int[] CONSTANT_SIZES = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};
  private static final int POOL_COUNT_AT = 8;
  private static final int POOL_AT = 10;

  /** A method with a body. Like every attribute here, its {@code code} is the position of the attribute's name. */
  static final class MethodInfo {
    int access;
    String name;
    String descriptor;
    int code;
  }

  final byte[] bytes;
  final List<MethodInfo> methods = new ArrayList<>();
  private final ByteBuffer view;
  private final int[] constants;
  private final int poolEnd;
  private final int classAttributes;
  private final Bytes added = new Bytes();
  private int constantCount;

  ClassFile(byte[] bytes) {
    this.bytes = bytes;
    view = ByteBuffer.wrap(bytes);
    constantCount = u2(POOL_COUNT_AT);
    constants = new int[constantCount];
    int at = POOL_AT;
    int index = 1;
    while (index < constantCount) {
      int tag = u1(at);
      if (CONSTANT_SIZES[tag] == 0) throw new IllegalArgumentException("unknown constant");
      constants[index] = at + 1;
      at += 1 + CONSTANT_SIZES[tag] + (tag == UTF8 ? u2(at + 1) : 0);
      index += tag == LONG || tag == DOUBLE ? 2 : 1;
    }
    poolEnd = at;
    int fields = poolEnd + 8 + 2 * u2(poolEnd + 6);
    classAttributes = readMembers(readMembers(fields));
  }

  private int readMembers(int start) {
    int at = start + 2;
    for (int left = u2(start); left > 0; left--) {
      MethodInfo method = new MethodInfo();
      method.access = u2(at);
      method.name = text(u2(at + 2));
      method.descriptor = text(u2(at + 4));
      method.code = attribute(at + 6, "Code");
      if (method.code > 0) methods.add(method);
      int attributes = u2(at + 6);
      at += 8;
      for (; attributes > 0; attributes--) at = endOf(at);
    }
    return at;
  }

  int u1(int at) {
    return bytes[at] & 0xff;
  }

  int u2(int at) {
    return view.getChar(at);
  }

  int s4(int at) {
    return view.getInt(at);
  }

  int majorVersion() {
    return u2(6);
  }

  String text(int constant) {
    return new String(bytes, constants[constant] + 2, u2(constants[constant]), UTF_8);
  }

  /** The name and descriptor of the method that a constant refers to, as in {@code close()V}. */
  String callee(int constant) {
    int nameAndType = constants[u2(constants[constant] + 2)];
    return text(u2(nameAndType)) + text(u2(nameAndType + 2));
  }

  int endOf(int attribute) {
    return attribute + 6 + s4(attribute + 2);
  }

  /** Finds an attribute in the table that starts with its count at {@code table}, or returns 0. */
  int attribute(int table, String name) {
    int at = table + 2;
    for (int left = u2(table); left > 0; left--) {
      if (text(u2(at)).equals(name)) return at;
      at = endOf(at);
    }
    return 0;
  }

  int handlersOf(MethodInfo method) {
    return method.code + 14 + s4(method.code + 10);
  }

  int attributesOf(MethodInfo method) {
    return handlersOf(method) + 2 + 8 * u2(handlersOf(method));
  }

  String sourceFile() {
    int at = attribute(classAttributes, "SourceFile");
    return at == 0 ? null : text(u2(at + 6));
  }

  /** The line of the method's first instruction, or 0. */
  int firstLine(MethodInfo method) {
    int at = attribute(attributesOf(method), "LineNumberTable");
    return at == 0 || u2(at + 6) == 0 ? 0 : u2(at + 10);
  }

  int addText(String text) {
    byte[] encoded = text.getBytes(UTF_8);
    added.u1(UTF8).u2(encoded.length).copy(encoded, 0, encoded.length);
    return constantCount++;
  }

  int addClass(String name) {
    int text = addText(name);
    added.u1(CLASS).u2(text);
    return constantCount++;
  }

  int addMethod(String owner, String name, String descriptor) {
    int ownerIndex = addClass(owner);
    int nameIndex = addText(name);
    int descriptorIndex = addText(descriptor);
    added.u1(NAME_AND_TYPE).u2(nameIndex).u2(descriptorIndex);
    added.u1(METHOD_REF).u2(ownerIndex).u2(constantCount++);
    return constantCount++;
  }

  /** The class with the constants that were added, and another body for one method's Code attribute. */
  byte[] withCode(MethodInfo method, Bytes code) {
    Bytes out = new Bytes().copy(bytes, 0, POOL_COUNT_AT).u2(constantCount).copy(bytes, POOL_AT, poolEnd).add(added);
    return out.copy(bytes, poolEnd, method.code + 2).sized(code).copy(bytes, endOf(method.code), bytes.length)
        .toByteArray();
  }
}
