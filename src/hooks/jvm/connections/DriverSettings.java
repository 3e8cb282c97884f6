package pgsleuth;

import java.io.File;
import java.util.List;
import java.util.Locale;
import java.util.Properties;

/** Translates pgjdbc's properties, which by now include those of the URL and of any service or password file. */
final class DriverSettings {
  private static final String NON_VALIDATING = "org.postgresql.ssl.NonValidatingFactory";
  /** Code of the app's that decides where a socket goes or whom it trusts. The proxy cannot do the same. */
  private static final List<String> OWN_CODE = List.of("socketFactory", "sslhostnameverifier", "sslpasswordcallback");

  private DriverSettings() { }

  static Json forLibpq(String host, String port, Properties properties) throws Door.Obstacle {
    for (String name : OWN_CODE) {
      if (properties.getProperty(name) != null) throw new Door.Obstacle("it has a " + name + " of its own");
    }
    String user = properties.getProperty("user", System.getProperty("user.name"));
    Json settings = new Json().put("host", host.replaceAll("^\\[|]$", "")).put("port", port).put("user", user);
    settings.put("password", properties.getProperty("password"))
        .put("dbname", properties.getProperty("PGDBNAME", user));
    settings.put("sslmode", sslMode(properties)).put("sslpassword", properties.getProperty("sslpassword"));
    for (String name : List.of("sslrootcert", "sslcert", "sslkey")) {
      String file = properties.getProperty(name, "");
      if (!file.isEmpty()) settings.put(name, new File(file).getAbsolutePath());
    }
    settings.put("sslnegotiation", properties.getProperty("sslNegotiation"));
    settings.put("channel_binding", properties.getProperty("channelBinding"));
    return settings.put("gssencmode", "require".equals(properties.getProperty("gssEncMode")) ? "require" : "disable");
  }

  private static String sslMode(Properties properties) throws Door.Obstacle {
    String ssl = properties.getProperty("ssl", "false");
    String implied = ssl.isEmpty() || Boolean.parseBoolean(ssl) ? "verify-full" : "prefer";
    String mode = properties.getProperty("sslmode", implied).toLowerCase(Locale.ROOT);
    String factory = properties.getProperty("sslfactory");
    if (factory == null || factory.matches("org\\.postgresql\\..*LibPQFactory") || "disable".equals(mode)) return mode;
    if (!NON_VALIDATING.equals(factory)) throw new Door.Obstacle("it has an sslfactory of its own");
    return mode.startsWith("verify") ? "require" : mode;
  }

  static Properties withoutEncryption(Properties properties) {
    Properties plain = new Properties();
    for (String name : properties.stringPropertyNames()) {
      if (!name.startsWith("ssl")) plain.setProperty(name, properties.getProperty(name));
    }
    plain.setProperty("sslmode", "disable");
    plain.setProperty("gssEncMode", "disable");
    return plain;
  }
}
