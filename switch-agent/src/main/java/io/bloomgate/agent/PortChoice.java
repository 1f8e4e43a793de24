package io.bloomgate.agent;

import io.bloomgate.agent.control.PortControl;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Port;

/** An interface to use as a port, with its number or {@link PortControl#NEXT_NUMBER}. */
public record PortChoice(String name, int number) {
  /** Reads {@code IF}, {@code IF=NUMBER} or {@code IF=local}. */
  public static PortChoice parse(String text) {
    int equals = text.lastIndexOf('=');
    if (equals < 0) {
      return new PortChoice(text, PortControl.NEXT_NUMBER);
    }
    String name = text.substring(0, equals);
    String number = text.substring(equals + 1);
    if (number.equalsIgnoreCase("local")) {
      return new PortChoice(name, Port.LOCAL);
    }
    long value = number.matches("\\d{1,10}") ? Long.parseLong(number) : 0;
    if (value < 1 || value > Integer.toUnsignedLong(Port.MAX)) {
      throw new InputException(
          "in '%s', write a port number from 1 to %s, or local"
              .formatted(text, Integer.toUnsignedString(Port.MAX)));
    }
    return new PortChoice(name, (int) value);
  }

  boolean hasNumber() {
    return number != PortControl.NEXT_NUMBER;
  }
}
