package pgsleuth;

import java.util.Locale;

/** What woven code calls. Nothing that goes wrong in the hook gets past this class. */
public final class Probe {
  private Probe() { }

  /**
   * Tells the hook that a site was reached.
   *
   * @param result what the method or its callee returned, at a site that follows that
   * @param arguments those of the method's arguments that are objects
   * @return a result for the method to return at once, or null
   */
  public static Object fire(Object result, int siteId, Object self, Object[] arguments) {
    Site site = Sites.get(siteId);
    try {
      if (site.moment == Site.Moment.INSTEAD) return Door.leadThrough(arguments);
      if (site.moment == Site.Moment.AROUND) enter(site, Scope.push(siteId), self, arguments);
      else tell(site, result, self, arguments);
    } catch (Throwable fault) {
      note(site, fault);
    }
    return null;
  }

  public static void leave(int siteId) {
    try {
      Scope.pop(siteId);
    } catch (Throwable fault) {
      note(Sites.get(siteId), fault);
    }
  }

  private static void enter(Site site, Scope scope, Object self, Object[] arguments) throws Exception {
    switch (site.event) {
      case REQUEST:
        Request.enter(scope, arguments[0], null);
        break;
      case SERVLET:
        Request.enter(scope, arguments[0], self);
        break;
      case TEMPLATE:
        scope.templateEvent = arguments[0];
        break;
      case PLATFORM_NODE:
        TestRun.enterNode(scope, Reflect.field(self, "testDescriptor"));
        break;
      case JUNIT4_CLASS:
        TestRun.enterRunner(scope);
        break;
      case JUNIT4_TEST:
        TestRun.enterJunit4(scope, arguments[1]);
        break;
      case TEST_BODY:
        TestRun.enterBody(scope);
        break;
      case TASK_RUN:
        Tasks.resume(scope, self);
        break;
      default:
        throw new IllegalStateException();
    }
  }

  private static void tell(Site site, Object result, Object self, Object[] arguments) throws Exception {
    switch (site.event) {
      case STATEMENT:
        Link.of(self).announce(self);
        break;
      case PARAMETER:
        Link.of(self).readParameter((String) result);
        break;
      case CONNECTED:
        Door.connected(result);
        break;
      case OTHER_DATABASE:
        Notes.add("other-database", site.library);
        break;
      case OTHER_DRIVER:
        Notes.steppedAside("the app uses " + site.library + ", and the hook knows only pgjdbc");
        break;
      case TASK_MADE:
        Tasks.capture(self);
        break;
      case TASK_QUEUED:
        Tasks.queue(arguments[0]);
        break;
      case WORKER_BEGINS:
        Tasks.beginWork(site.id, arguments[1]);
        break;
      case WORKER_ENDS:
        Tasks.endWork();
        break;
      case MAPPING:
        Models.add(HibernateMapping.read(arguments[0]));
        break;
      default:
        throw new IllegalStateException();
    }
  }

  private static void note(Site site, Throwable fault) {
    // An app that runs out of stack or memory meets that itself, and it is no fault of the hook.
    if (fault instanceof VirtualMachineError) return;
    Notes.fault("following a " + site.event.name().toLowerCase(Locale.ROOT).replace('_', ' '), fault);
  }
}
