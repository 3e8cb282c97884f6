package pgsleuth;

import java.util.List;

/** The line of a Thymeleaf template that is being rendered. */
final class Thymeleaf extends Library {
  private static final String HANDLER = "org/thymeleaf/engine/ProcessorTemplateHandler";

  Thymeleaf() {
    super("Thymeleaf", HANDLER);
    supports("thymeleaf", "3", "3");
  }

  @Override
  void declare() {
    for (String method : List.of("handleOpenElement(", "handleStandaloneElement(", "handleText(")) {
      patch(HANDLER, method).around(call -> {
        call.scope.template = () -> frameOf(call.arguments[0]);
        call.scope.rendering = call.scope.patch;
      });
    }
  }

  private static Frame frameOf(Object event) throws ReflectiveOperationException {
    String name = Reflect.text(event, "getTemplateName");
    if (name == null) return null;
    // A template given as text is not named, for it may hold values.
    if (!name.matches("[\\w./-]{1,200}")) return new Frame("(template)", 0, "(template)");
    return new Frame(SourceRoots.template(name), Math.max(0, Reflect.number(event, "getLine")), name);
  }
}
