package pgsleuth;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** What the hook knows of libraries by the names of their classes alone. */
final class Packages {
  /** The libraries that write SQL. Any other code that calls JDBC, also through JdbcTemplate, is `sql`. */
  private static final Map<String, String> SENDERS = Map.ofEntries(
      Map.entry("org.hibernate.", "hibernate"),
      Map.entry("org.jooq.", "jooq"),
      Map.entry("org.apache.ibatis.", "mybatis"),
      Map.entry("org.eclipse.persistence.", "eclipselink"),
      Map.entry("org.apache.openjpa.", "openjpa"),
      Map.entry("org.springframework.data.jdbc.", "spring-data-jdbc"),
      Map.entry("io.micronaut.data.jdbc.", "micronaut-data"),
      Map.entry("org.jdbi.", "jdbi"),
      Map.entry("org.jetbrains.exposed.", "exposed"),
      Map.entry("org.ktorm.", "ktorm"),
      Map.entry("io.ebeaninternal.", "ebean"),
      Map.entry("com.querydsl.sql.", "querydsl"));
  private static final List<String> MIGRATION_TOOLS = List.of("org.flywaydb.", "liquibase.",
      "org.hibernate.tool.schema.", "org.springframework.boot.sql.init.", "org.apache.ibatis.migration.");
  /** Drivers, pools, servers, frameworks, languages and test runners. Spring's projects that have tables are not. */
  private static final Pattern PLUMBING = Pattern.compile("(org\\.postgresql|com\\.zaxxer|com\\.mchange|io\\.agroal"
      + "|com\\.alibaba\\.druid|com\\.p6spy|net\\.ttddyy|org\\.mybatis|com\\.querydsl|io\\.ebean|com\\.arjuna"
      + "|org\\.apache\\.(catalina|coyote|tomcat|commons\\.(dbcp|pool)2?|cxf|activemq|maven)|org\\.eclipse\\.jetty"
      + "|io\\.(undertow|netty|vertx|quarkus|smallrye|micrometer|opentelemetry|micronaut|ktor|kotest|mockk)"
      + "|org\\.(glassfish|jboss|thymeleaf|aspectj|junit|testng|mockito|gradle|spockframework|dataloader)"
      + "|org\\.springframework(?!\\.(batch|security|session|integration|modulith|statemachine|ai)\\.)"
      + "|com\\.fasterxml|tools\\.jackson|com\\.rabbitmq|org\\.quartz\\.(core|simpl)|graphql|reactor|javax|jakarta"
      + "|junit|worker\\.org\\.gradle|kotlin|kotlinx|scala|groovy|org\\.codehaus\\.groovy)\\.");

  private Packages() { }

  /** Null for a class of any other library. */
  static String senderOf(String className) {
    return SENDERS.entrySet().stream().filter(sender -> className.startsWith(sender.getKey()))
        .map(Map.Entry::getValue).findFirst().orElse(null);
  }

  static boolean migrates(String className) {
    return MIGRATION_TOOLS.stream().anyMatch(className::startsWith);
  }

  /** Whether the class's frames are left out of call paths. */
  static boolean isKnown(String className) {
    return PLUMBING.matcher(className).lookingAt() || senderOf(className) != null || migrates(className);
  }
}
