package pgsleuth;

import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** graphql-java, on which Spring for GraphQL, DGS, SmallRye GraphQL and graphql-kotlin are built. */
final class GraphqlJava extends Library {
  private static final String SPRING_HANDLER = "org/springframework/graphql/data/method/InvocableHandlerMethodSupport";

  GraphqlJava() {
    super("graphql-java", "graphql/execution/Execution", SPRING_HANDLER);
    supports("graphql-java", "17", "26");
    supports("spring-graphql", "1", "2");
  }

  @Override
  void declare() {
    patch("graphql/execution/Execution", "executeOperation(").neededFor("its operations").around(GraphqlJava::begin);
    patch("graphql/execution/ExecutionStrategy", "resolveFieldWithInfo(").neededFor("its resolvers")
        .around(call -> call.scope.resolver = new Resolver(call.scope.resolver));
    patch(SPRING_HANDLER, "doInvoke(").onEntry(call -> {
      Resolver resolver = Scope.current().resolver;
      if (resolver != null) resolver.frame = ClassInfo.startOf((Method) Reflect.get(call.self, "getMethod"));
    });
  }

  private static void begin(Patch.Call call) throws Exception {
    Unit unit = Unit.begin(call.scope, Unit.GRAPHQL, nameOf(call.arguments[0]));
    call.scope.onLeave((result, failure) -> unit.endWith((CompletionStage<?>) result, GraphqlJava::hasErrors));
  }

  private static boolean hasErrors(Object answer) {
    try {
      return !Reflect.list(answer, "getErrors").isEmpty();
    } catch (ReflectiveOperationException fault) {
      Notes.fault("following graphql-java", fault);
      return true;
    }
  }

  private static String nameOf(Object execution) throws ReflectiveOperationException {
    Object operation = Reflect.get(execution, "getOperationDefinition");
    String name = Reflect.text(operation, "getName");
    Object node = operation;
    while (name == null) {
      List<Object> selections = Reflect.list(Reflect.get(node, "getSelectionSet"), "getSelections");
      if (selections.isEmpty()) return null;
      node = selections.get(0);
      String selected = Reflect.text(node, "getName");
      if (Reflect.isA(node, "FragmentSpread")) node = Reflect.get(execution, "getFragment", selected);
      else name = selected;
    }
    return name;
  }
}
