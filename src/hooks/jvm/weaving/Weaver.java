package pgsleuth;

import java.util.List;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import pgsleuth.Patch.Moment;

/** Makes a method call {@link Probe}. It adds no member and no frame, so reflection and stack traces stay the same. */
final class Weaver extends MethodVisitor implements Opcodes {
  private static final String PROBE = "pgsleuth/Probe";
  private static final String OBJECT = "java/lang/Object";
  private static final String FIRE = "(Ljava/lang/Object;ILjava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;";
  private static final String LEAVE = "(Ljava/lang/Object;Ljava/lang/Throwable;I)V";
  /** The most that the added code puts on the operand stack. */
  private static final int OWN_STACK = 8;
  /** Where a class file has the low byte of its major version. */
  private static final int VERSION_AT = 7;

  private final Patch patch;
  private final Set<Patch> applied;
  private final boolean isStatic;
  private final boolean hasFrames;
  private final Type signature;
  private final Label body = new Label();

  private Weaver(MethodVisitor next, Patch patch, Set<Patch> applied, int access, String descriptor, int version) {
    super(ASM9, next);
    this.patch = patch;
    this.applied = applied;
    isStatic = (access & ACC_STATIC) != 0;
    hasFrames = version >= V1_6;
    signature = Type.getMethodType(descriptor);
  }

  /** A later patch of a method encloses an earlier one. Those that found their place are added to {@code applied}. */
  static byte[] weave(byte[] original, List<Patch> patches, Set<Patch> applied) {
    ClassReader reader = new ClassReader(readable(original));
    ClassWriter writer = new ClassWriter(reader, 0);
    int version = original[VERSION_AT] & 0xff;
    reader.accept(new ClassVisitor(ASM9, writer) {
      @Override
      public MethodVisitor visitMethod(int access, String name, String descriptor, String generic, String[] thrown) {
        MethodVisitor visitor = super.visitMethod(access, name, descriptor, generic, thrown);
        for (int i = patches.size() - 1; i >= 0 && (access & ACC_BRIDGE) == 0; i--) {
          if (!patches.get(i).appliesTo(access, name, descriptor)) continue;
          visitor = new Weaver(visitor, patches.get(i), applied, access, descriptor, version);
        }
        return visitor;
      }
    }, 0);
    byte[] woven = writer.toByteArray();
    woven[VERSION_AT] = original[VERSION_AT];
    return woven;
  }

  /** ASM refuses a class from a JDK newer than itself by the version alone, so it is shown an older version. */
  static byte[] readable(byte[] classFile) {
    if ((classFile[VERSION_AT] & 0xff) <= V25) return classFile;
    byte[] copy = classFile.clone();
    copy[VERSION_AT] = V25;
    return copy;
  }

  @Override
  public void visitCode() {
    mv.visitCode();
    if (patch.moment == Moment.ENTRY || patch.moment == Moment.AROUND) tell(false);
    if (patch.moment == Moment.AROUND) mv.visitLabel(body);
    if (patch.answer != null) useAnswer();
  }

  @Override
  public void visitInsn(int opcode) {
    boolean returns = opcode >= IRETURN && opcode <= RETURN;
    if (returns && patch.moment == Moment.RETURN) tell(opcode == ARETURN);
    if (returns && patch.moment == Moment.AROUND) {
      mv.visitInsn(opcode == ARETURN ? DUP : ACONST_NULL);
      mv.visitInsn(ACONST_NULL);
      leave();
    }
    mv.visitInsn(opcode);
  }

  @Override
  public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
    mv.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    if (patch.callee != null && (name + descriptor).startsWith(patch.callee)) tell(descriptor.endsWith(";"));
  }

  @Override
  public void visitMaxs(int stack, int locals) {
    if (patch.moment == Moment.AROUND) {
      // This handler comes last in the table, so it gets only what the method does not catch.
      Label handler = new Label();
      mv.visitTryCatchBlock(body, handler, handler, null);
      mv.visitLabel(handler);
      if (hasFrames) mv.visitFrame(F_FULL, 0, null, 1, new Object[] {"java/lang/Throwable"});
      mv.visitInsn(DUP);
      mv.visitInsn(ACONST_NULL);
      mv.visitInsn(SWAP);
      leave();
      mv.visitInsn(ATHROW);
    }
    mv.visitMaxs(stack + OWN_STACK, locals);
  }

  private void useAnswer() {
    Type type = patch.moment == Moment.INSTEAD ? signature.getReturnType()
        : signature.getArgumentTypes()[patch.argument];
    if (type.getSort() < Type.ARRAY) return;
    Label none = new Label();
    fire(false);
    mv.visitInsn(DUP);
    mv.visitJumpInsn(IFNULL, none);
    mv.visitTypeInsn(CHECKCAST, type.getInternalName());
    if (patch.moment == Moment.INSTEAD) {
      mv.visitInsn(ARETURN);
    } else {
      mv.visitInsn(DUP);
      mv.visitVarInsn(ASTORE, slotOf(patch.argument));
    }
    mv.visitLabel(none);
    if (hasFrames) mv.visitFrame(F_SAME1, 0, null, 1, new Object[] {OBJECT});
    mv.visitInsn(POP);
  }

  private void tell(boolean withResult) {
    fire(withResult);
    mv.visitInsn(POP);
  }

  /** An argument of a primitive type is passed as null. */
  private void fire(boolean withResult) {
    applied.add(patch);
    mv.visitInsn(withResult ? DUP : ACONST_NULL);
    mv.visitLdcInsn(patch.id);
    if (isStatic) mv.visitInsn(ACONST_NULL);
    else mv.visitVarInsn(ALOAD, 0);
    Type[] parameters = signature.getArgumentTypes();
    mv.visitIntInsn(SIPUSH, parameters.length);
    mv.visitTypeInsn(ANEWARRAY, OBJECT);
    for (int i = 0; i < parameters.length; i++) {
      if (parameters[i].getSort() < Type.ARRAY) continue;
      mv.visitInsn(DUP);
      mv.visitIntInsn(SIPUSH, i);
      mv.visitVarInsn(ALOAD, slotOf(i));
      mv.visitInsn(AASTORE);
    }
    mv.visitMethodInsn(INVOKESTATIC, PROBE, "fire", FIRE, false);
  }

  private void leave() {
    mv.visitLdcInsn(patch.id);
    mv.visitMethodInsn(INVOKESTATIC, PROBE, "leave", LEAVE, false);
  }

  private int slotOf(int parameter) {
    Type[] parameters = signature.getArgumentTypes();
    int slot = isStatic ? 0 : 1;
    for (int i = 0; i < parameter; i++) slot += parameters[i].getSize();
    return slot;
  }
}
