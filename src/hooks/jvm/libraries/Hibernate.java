package pgsleuth;

/** Hibernate's mapping, which is read when a session factory has been built. */
final class Hibernate extends Library {
  private static final String FACTORY = "org/hibernate/internal/SessionFactoryImpl";

  Hibernate() {
    super("Hibernate", FACTORY);
    supports("hibernate-core", "5", "7");
  }

  @Override
  void declare() {
    patch(FACTORY, "<init>(Lorg/hibernate/boot/").neededFor("its mapping").onReturn(call -> {
      Models.add(HibernateMapping.read(call.arguments[0]));
      if (TestRun.inTestProcess()) EntityLoads.read(call.arguments[0], call.self);
    });
  }
}
