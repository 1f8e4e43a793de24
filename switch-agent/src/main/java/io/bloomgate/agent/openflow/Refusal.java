package io.bloomgate.agent.openflow;

/** A request is answered with an error, and has changed nothing. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode error;

  Refusal(ErrorCode error, String reason) {
    super(reason, null, false, false);
    this.error = error;
  }

  public ErrorCode error() {
    return error;
  }
}
