package io.bloomgate.rules.text;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Port;
import java.util.List;
import java.util.Locale;

/** Gives numbers to the ports that a text calls by name. */
@FunctionalInterface
public interface PortNames {
  /** Knows no names. */
  PortNames NONE =
      name -> {
        throw new InputException("port " + Words.quote(name) + " must be given by its number");
      };

  /** The reserved ports, from {@link Port#IN_PORT} up. */
  List<String> RESERVED =
      List.of("in_port", "table", "normal", "flood", "all", "controller", "local", "any");

  int numberOf(String name);

  /** Reads a number, a reserved port or a name. */
  default int parse(String text) {
    if (Words.startsWithDigit(text)) {
      return (int) Words.number("a port", text, 32);
    }
    if (text.isEmpty() || text.startsWith("-")) {
      throw new InputException(Words.quote(text) + " is not a port");
    }
    int reserved = RESERVED.indexOf(text.toLowerCase(Locale.ROOT));
    return reserved >= 0 ? Port.IN_PORT + reserved : numberOf(Words.unquote(text));
  }

  /** A reserved port's name, or any other's number. */
  static String format(int port) {
    boolean reserved = port < 0 && port >= Port.IN_PORT;
    return reserved ? RESERVED.get(port - Port.IN_PORT) : Integer.toUnsignedString(port);
  }
}
