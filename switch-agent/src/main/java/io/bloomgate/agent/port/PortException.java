package io.bloomgate.agent.port;

/** A port could not be opened. The message is one line for the user, and says what to do. */
public final class PortException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  PortException(String message) {
    super(message);
  }
}
