package pgsleuth;

/** Spring Boot's CommandLineRunner and ApplicationRunner, each as a command. */
final class SpringBoot extends Library {
  private static final String APPLICATION = "org/springframework/boot/SpringApplication";

  SpringBoot() {
    super("Spring Boot", APPLICATION);
    supports("spring-boot", "2", "4");
  }

  @Override
  void declare() {
    patch(APPLICATION, "callRunner(Lorg/springframework/boot/").neededFor("its runners")
        .around(call -> Unit.begin(call.scope, Unit.COMMAND, ClassInfo.plainName(call.arguments[0].getClass())));
  }
}
