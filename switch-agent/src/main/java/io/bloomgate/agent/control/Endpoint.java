package io.bloomgate.agent.control;

import io.bloomgate.rules.InputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One end of a connection, written as Open vSwitch writes it.
 *
 * @param host a name or an address, or the path of a Unix socket
 * @param port {@link #UNIX} for a Unix socket
 * @param secure whether it speaks TLS
 */
public record Endpoint(String host, int port, boolean secure) {
  public static final int DEFAULT_PORT = 6653;
  public static final int UNIX = -1;

  private static final String LOOPBACK = "127.0.0.1";
  private static final String HOST = "(?:\\[(?<six>[0-9a-fA-F:.%\\w]+)]|(?<host>[\\w.-]+))";
  private static final Pattern ACTIVE =
      Pattern.compile("(?<kind>tcp|ssl):" + HOST + "(?::(?<port>\\d{1,5}))?");
  private static final Pattern PASSIVE =
      Pattern.compile("p(?<kind>tcp|ssl):(?<port>\\d{1,5})?(?::" + HOST + ")?");

  private static final Pattern PLAIN =
      Pattern.compile("(?<kind>)(?<port>\\d{1,5})(?::" + HOST + ")?");

  /** Reads {@code tcp:HOST[:PORT]} or {@code ssl:HOST[:PORT]}. */
  public static Endpoint toConnect(String text) {
    return parse(ACTIVE, text, 1, "tcp:HOST:PORT or ssl:HOST:PORT, such as tcp:127.0.0.1:6653");
  }

  /**
   * Reads {@code ptcp:[PORT][:IP]}, {@code pssl:} likewise, or {@code punix:FILE}. Port 0 is any.
   */
  public static Endpoint toListen(String text) {
    if (text.matches("punix:.+")) {
      return new Endpoint(text.substring("punix:".length()), UNIX, false);
    }
    return parse(
        PASSIVE, text, 0, "ptcp:PORT[:IP], pssl:PORT[:IP] or punix:FILE, such as ptcp:6654");
  }

  /** Reads {@code PORT[:IP]}, for a server that is not OpenFlow's. */
  public static Endpoint toServe(String text) {
    return parse(PLAIN, text, 0, "PORT or PORT:IP, such as 9464");
  }

  private static Endpoint parse(Pattern form, String text, int leastPort, String advice) {
    Matcher parts = form.matcher(text);
    if (!parts.matches()) {
      throw new InputException("'" + text + "' is no address; write " + advice);
    }
    int port = parts.group("port") == null ? DEFAULT_PORT : Integer.parseInt(parts.group("port"));
    if (port < leastPort || port > 0xffff) {
      throw new InputException("'" + text + "' needs a port from " + leastPort + " to 65535");
    }
    String host = parts.group("six") != null ? parts.group("six") : parts.group("host");
    return new Endpoint(host == null ? LOOPBACK : host, port, parts.group("kind").equals("ssl"));
  }

  /** {@code HOST:PORT}. */
  public String address() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  @Override
  public String toString() {
    return port == UNIX ? "unix:" + host : (secure ? "ssl:" : "tcp:") + address();
  }
}
