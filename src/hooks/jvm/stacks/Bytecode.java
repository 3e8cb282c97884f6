package pgsleuth;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** What a class file says of its source: the file, the lines, and which calls stand in loops. */
final class Bytecode {
  /** An instruction that calls a method. */
  private static final class Invocation {
    private MethodNode caller;
    private MethodInsnNode instruction;
    private int offset;
  }

  private final Map<Integer, List<Invocation>> byLine = new HashMap<>();
  private final ClassNode type = new ClassNode(Opcodes.ASM9) {
    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String generic, String[] thrown) {
      MethodNode method = new Recorder(access, name, descriptor);
      methods.add(method);
      return method;
    }
  };
  private int offset;

  Bytecode(byte[] classFile) {
    new ClassReader(Weaver.readable(classFile)) {
      @Override
      protected void readBytecodeInstructionOffset(int next) {
        offset = next;
      }
    }.accept(type, ClassReader.SKIP_FRAMES);
  }

  private final class Recorder extends MethodNode {
    private int line;

    Recorder(int access, String name, String descriptor) {
      super(Opcodes.ASM9, access, name, descriptor, null, null);
    }

    @Override
    public void visitLineNumber(int number, Label start) {
      super.visitLineNumber(number, start);
      line = number;
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String callee, String descriptor, boolean isInterface) {
      super.visitMethodInsn(opcode, owner, callee, descriptor, isInterface);
      Invocation call = new Invocation();
      call.caller = this;
      call.instruction = (MethodInsnNode) instructions.getLast();
      call.offset = offset;
      byLine.computeIfAbsent(line, key -> new ArrayList<>()).add(call);
    }
  }

  String sourceFile() {
    return type.sourceFile;
  }

  /** Kotlin's map of inlined lines, or null. */
  String sourceMap() {
    return type.sourceDebug;
  }

  /** The line of the method's first statement, or 0. */
  int firstLine(String name, String descriptor) {
    for (MethodNode method : type.methods) {
      if (!method.name.equals(name) || !method.desc.equals(descriptor)) continue;
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction instanceof LineNumberNode) return ((LineNumberNode) instruction).line;
      }
    }
    return 0;
  }

  /**
   * Whether a frame's call stands in a loop. An agent such as JaCoCo moves the running code's offsets but keeps its
   * lines, so the call is found by its line first, then by the method that it called, and last by its offset.
   */
  boolean isInLoop(String method, int line, String callee, int at) {
    List<Invocation> calls = new ArrayList<>(byLine.getOrDefault(line, List.of()));
    calls.removeIf(call -> !call.caller.name.equals(method));
    calls = narrow(narrow(calls, call -> call.instruction.name.equals(callee)), call -> call.offset == at);
    return calls.stream().anyMatch(Bytecode::leadsBackToItself);
  }

  private static List<Invocation> narrow(List<Invocation> calls, Predicate<Invocation> test) {
    List<Invocation> passed = calls.stream().filter(test).collect(Collectors.toList());
    return passed.isEmpty() ? calls : passed;
  }

  private static boolean leadsBackToItself(Invocation call) {
    Set<AbstractInsnNode> reached = new HashSet<>();
    Deque<AbstractInsnNode> waiting = new ArrayDeque<>(successors(call.caller, call.instruction));
    while (!waiting.isEmpty()) {
      AbstractInsnNode next = waiting.remove();
      if (next == call.instruction) return true;
      if (reached.add(next)) waiting.addAll(successors(call.caller, next));
    }
    return false;
  }

  private static List<AbstractInsnNode> successors(MethodNode method, AbstractInsnNode instruction) {
    List<AbstractInsnNode> next = new ArrayList<>();
    int opcode = instruction.getOpcode();
    if (instruction instanceof TableSwitchInsnNode) {
      next.addAll(((TableSwitchInsnNode) instruction).labels);
      next.add(((TableSwitchInsnNode) instruction).dflt);
    } else if (instruction instanceof LookupSwitchInsnNode) {
      next.addAll(((LookupSwitchInsnNode) instruction).labels);
      next.add(((LookupSwitchInsnNode) instruction).dflt);
    } else {
      if (instruction instanceof JumpInsnNode) next.add(((JumpInsnNode) instruction).label);
      boolean returns = opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
      boolean goesOn = !returns && opcode != Opcodes.GOTO && opcode != Opcodes.ATHROW;
      if (goesOn && instruction.getNext() != null) next.add(instruction.getNext());
    }
    // Only calls count as throwing, or the handler of a `finally` block, which guards itself, would be a loop.
    if (!(instruction instanceof MethodInsnNode)) return next;
    int index = method.instructions.indexOf(instruction);
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      if (index < method.instructions.indexOf(block.start) || index > method.instructions.indexOf(block.end)) continue;
      next.add(block.handler);
    }
    return next;
  }
}
