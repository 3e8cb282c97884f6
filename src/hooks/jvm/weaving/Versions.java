package pgsleuth;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The supported versions of one Maven artifact. */
final class Versions {
  private final String artifact;
  private final String oldest;
  private final String newest;

  Versions(String artifact, String oldest, String newest) {
    this.artifact = artifact;
    this.oldest = oldest;
    this.newest = newest;
  }

  /** Reads the jar's name, since a merged jar's manifest has the app's version. Quarkus puts the group first. */
  String versionIn(String location) {
    if (!location.contains(artifact)) return null;
    String jar = "[/.]" + Pattern.quote(artifact) + "-(\\d{1,9}(?:\\.\\d{1,9})+)[^/]*\\.jar!?/?$";
    Matcher name = Pattern.compile(jar).matcher(location);
    return name.find() ? name.group(1) : null;
  }

  boolean includes(String version) {
    return compare(version, oldest) >= 0 && compare(version, newest) <= 0;
  }

  /** Compares only as many numbers as both have. */
  private static int compare(String version, String bound) {
    String[] numbers = version.split("\\.");
    String[] limits = bound.split("\\.");
    for (int i = 0; i < Math.min(numbers.length, limits.length); i++) {
      int order = Integer.compare(Integer.parseInt(numbers[i]), Integer.parseInt(limits[i]));
      if (order != 0) return order;
    }
    return 0;
  }
}
