package pgsleuth;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import pgsleuth.ClassFile.MethodInfo;

/** Makes a method call {@link Probe}. It adds no member and no frame, so reflection and stack traces stay the same. */
final class Weaver {
  private static final String PROBE = "pgsleuth/Probe";
  private static final String FIRE = "(Ljava/lang/Object;ILjava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;";
  private static final int BRIDGE = 0x40;

  private final ClassFile file;
  private final MethodInfo method;
  private final Site site;
  private final Splice splice;

  private Weaver(ClassFile file, MethodInfo method, Site site) {
    this.file = file;
    this.method = method;
    this.site = site;
    splice = new Splice(file, method);
  }

  /** Returns the same array if the class has no such site. */
  static byte[] weave(byte[] original, Site site) {
    byte[] bytes = original;
    ClassFile file = new ClassFile(bytes);
    for (int i = 0; i < file.methods.size(); i++) {
      MethodInfo method = file.methods.get(i);
      if ((method.access & BRIDGE) != 0 || !(method.name + method.descriptor).startsWith(site.method)) continue;
      Weaver weaver = new Weaver(file, method, site);
      if (!weaver.insert()) continue;
      bytes = weaver.splice.apply();
      file = new ClassFile(bytes);
    }
    return bytes;
  }

  private boolean insert() {
    if (site.moment == Site.Moment.ENTRY || site.moment == Site.Moment.AROUND) splice.prologue.add(tell(false));
    if (site.moment == Site.Moment.AROUND) splice.handler.add(leave()).u1(Opcodes.ATHROW);
    if (site.moment == Site.Moment.INSTEAD) returnEarly();
    for (int offset = 0; offset < splice.length; offset = splice.next(offset)) {
      int opcode = file.u1(splice.start + offset);
      if (Opcodes.isReturn(opcode)) {
        if (site.moment == Site.Moment.AROUND) splice.before.put(offset, leave());
        if (site.moment == Site.Moment.RETURN) splice.before.put(offset, tell(opcode == Opcodes.ARETURN));
      } else if (site.moment == Site.Moment.AFTER_CALL && Opcodes.isCall(opcode)) {
        String callee = file.callee(file.u2(splice.start + offset + 1));
        if (callee.startsWith(site.callee)) splice.after.put(offset, tell(callee.endsWith(";")));
      }
    }
    return splice.prologue.size() + splice.before.size() + splice.after.size() > 0;
  }

  /** Returns what the probe gives, unless that is null. */
  private void returnEarly() {
    String result = method.descriptor.substring(method.descriptor.indexOf(')') + 1);
    if (!result.startsWith("L")) return;
    Bytes exit = new Bytes().u1(Opcodes.CHECKCAST).u2(file.addClass(result.substring(1, result.length() - 1)));
    exit.u1(Opcodes.ARETURN);
    splice.prologue.add(fire(false)).u1(Opcodes.DUP).u1(Opcodes.IFNULL).u2(3 + exit.size()).add(exit);
    splice.prologueTarget = splice.prologue.size();
    splice.prologue.u1(Opcodes.POP);
  }

  private Bytes tell(boolean withResult) {
    return fire(withResult).u1(Opcodes.POP);
  }

  private Bytes fire(boolean withResult) {
    Bytes code = new Bytes().u1(withResult ? Opcodes.DUP : Opcodes.ACONST_NULL).u1(Opcodes.SIPUSH).u2(site.id);
    if (Modifier.isStatic(method.access)) code.u1(Opcodes.ACONST_NULL);
    else code.u1(Opcodes.ALOAD).u1(0);
    List<Integer> slots = objectParameters();
    code.u1(Opcodes.SIPUSH).u2(slots.size()).u1(Opcodes.ANEWARRAY).u2(file.addClass("java/lang/Object"));
    for (int i = 0; i < slots.size(); i++) {
      code.u1(Opcodes.DUP).u1(Opcodes.SIPUSH).u2(i).u1(Opcodes.ALOAD).u1(slots.get(i)).u1(Opcodes.AASTORE);
    }
    return code.u1(Opcodes.INVOKESTATIC).u2(file.addMethod(PROBE, "fire", FIRE));
  }

  private Bytes leave() {
    Bytes code = new Bytes().u1(Opcodes.SIPUSH).u2(site.id);
    return code.u1(Opcodes.INVOKESTATIC).u2(file.addMethod(PROBE, "leave", "(I)V"));
  }

  /** The slots of the parameters that are not primitive. */
  private List<Integer> objectParameters() {
    List<Integer> slots = new ArrayList<>();
    String descriptor = method.descriptor;
    int slot = Modifier.isStatic(method.access) ? 0 : 1;
    int at = 1;
    while (descriptor.charAt(at) != ')') {
      char kind = descriptor.charAt(at);
      if (kind == 'L' || kind == '[') slots.add(slot);
      slot += kind == 'J' || kind == 'D' ? 2 : 1;
      while (descriptor.charAt(at) == '[') at++;
      at = 1 + (descriptor.charAt(at) == 'L' ? descriptor.indexOf(';', at) : at);
    }
    return slots;
  }
}
