package pgsleuth;

import java.util.List;
import org.objectweb.asm.ClassReader;

/**
 * The app's own classes that implement a listener's interface. Each broker's client calls them in its own way, so the
 * hook patches the listener itself.
 */
final class Listeners extends Library {
  /** These hold most of the classes that a JVM loads, and none of the app's. */
  private static final String[] PASSED_OVER = {"org/springframework/", "org/apache/", "org/hibernate/", "org/gradle/",
      "org/jetbrains/", "org/eclipse/", "org/junit/", "io/quarkus/", "io/netty/", "com/sun/", "jdk/", "kotlin"};

  Listeners() {
    super("a listener");
  }

  @Override
  void declare() {
    // Its patches are declared as the app's classes load.
  }

  List<Patch> patchesOf(String className, byte[] classFile) {
    for (String prefix : PASSED_OVER) {
      if (className.startsWith(prefix)) return List.of();
    }
    String method = listeningMethod(classFile);
    if (method == null) return List.of();
    synchronized (this) {
      if (patchesOf(className).isEmpty()) patch(className, method + "(").around(call -> begin(call, method));
    }
    return patchesOf(className);
  }

  private static void begin(Patch.Call call, String method) throws Exception {
    if (call.scope.unitBegan != null || call.self == null) return;
    Class<?> type = call.self.getClass();
    if (ClassInfo.of(type).owner() != ClassInfo.Owner.APP) return;
    Unit.begin(call.scope, Unit.JOB, ClassInfo.plainName(type) + "." + method);
  }

  /** Null for a class that is no listener. */
  private static String listeningMethod(byte[] classFile) {
    try {
      ClassReader type = new ClassReader(Weaver.readable(classFile));
      String method = methodOf(String.valueOf(type.getSuperName()));
      for (String implemented : type.getInterfaces()) {
        if (method == null) method = methodOf(implemented);
      }
      return method;
    } catch (RuntimeException malformed) {
      return null;
    }
  }

  private static String methodOf(String supertype) {
    switch (supertype) {
      case "javax/jms/MessageListener":
      case "jakarta/jms/MessageListener":
      case "org/springframework/jms/listener/SessionAwareMessageListener":
      case "org/springframework/amqp/core/MessageListener":
      case "org/springframework/amqp/rabbit/listener/api/ChannelAwareMessageListener":
      case "org/springframework/kafka/listener/MessageListener":
      case "org/springframework/kafka/listener/AcknowledgingMessageListener":
      case "org/springframework/kafka/listener/BatchMessageListener":
        return "onMessage";
      case "com/rabbitmq/client/Consumer":
      case "com/rabbitmq/client/DefaultConsumer":
        return "handleDelivery";
      case "com/rabbitmq/client/DeliverCallback":
        return "handle";
      default:
        return null;
    }
  }
}
