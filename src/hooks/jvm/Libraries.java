package pgsleuth;

/** Every library that the hook patches. Each has a file in the folder `libraries`. */
final class Libraries {
  static final Library EXECUTORS = new Executors();
  static final Library COROUTINES = new Coroutines();
  static final HibernateSessions SESSIONS = new HibernateSessions();
  static final Listeners LISTENERS = new Listeners();

  static final Library[] ALL = {
    new Pgjdbc(),
    new OtherDrivers(),
    new Processes(),
    EXECUTORS,
    COROUTINES,
    new Hibernate(),
    SESSIONS,
    new HibernatePaging(),
    new Servlets(),
    new Jersey(),
    new Resteasy(),
    new Cxf(),
    new Quarkus(),
    new QuarkusRest(),
    new GraphqlJava(),
    new Thymeleaf(),
    new Spring(),
    new SpringBoot(),
    new SpringTest(),
    new Quartz(),
    new JunitPlatform(),
    new Junit4(),
    new Testng(),
    new Kotest(),
  };

  private Libraries() { }
}
