package pgsleuth;

/** A JSON object under construction. Values are text, numbers, booleans, other objects, and lists of those. */
final class Json {
  private final StringBuilder members = new StringBuilder();

  /** Leaves the key out if the value is null. */
  Json put(String key, Object value) {
    if (value == null) return this;
    if (members.length() > 0) members.append(',');
    quote(key);
    members.append(':');
    write(value);
    return this;
  }

  /** Leaves the key out unless it is true. */
  Json flag(String key, boolean value) {
    return value ? put(key, Boolean.TRUE) : this;
  }

  private void write(Object value) {
    if (value instanceof String) {
      quote((String) value);
    } else if (value instanceof Iterable) {
      String separator = "";
      members.append('[');
      for (Object item : (Iterable<?>) value) {
        members.append(separator);
        write(item);
        separator = ",";
      }
      members.append(']');
    } else {
      members.append(value);
    }
  }

  private void quote(String text) {
    members.append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"' || c == '\\') members.append('\\');
      if (c < ' ') members.append(String.format("\\u%04x", (int) c));
      else members.append(c);
    }
    members.append('"');
  }

  @Override
  public String toString() {
    return "{" + members + "}";
  }
}
