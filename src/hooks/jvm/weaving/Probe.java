package pgsleuth;

/** What woven code calls. Nothing that goes wrong in the hook gets past this class. */
public final class Probe {
  private Probe() { }

  /** Runs a patch's code, and returns its answer or null. */
  public static Object fire(Object result, int patchId, Object self, Object[] arguments) {
    Patch patch = Patch.get(patchId);
    try {
      Patch.Call call = new Patch.Call();
      call.self = self;
      call.arguments = arguments;
      call.result = result;
      if (patch.answer != null) return patch.answer.to(call);
      if (patch.moment == Patch.Moment.AROUND) call.scope = Scope.push(patch);
      patch.action.run(call);
    } catch (Throwable fault) {
      note(patch, fault);
    }
    return null;
  }

  /** Ends the scope of a method that returned {@code result} or threw {@code failure}. */
  public static void leave(Object result, Throwable failure, int patchId) {
    Patch patch = Patch.get(patchId);
    try {
      Scope.pop(patch, result, failure);
    } catch (Throwable fault) {
      note(patch, fault);
    }
  }

  private static void note(Patch patch, Throwable fault) {
    // An app that runs out of stack or memory meets that itself, and it is no fault of the hook.
    if (!(fault instanceof VirtualMachineError)) Notes.fault("following " + patch.library.name, fault);
  }
}
