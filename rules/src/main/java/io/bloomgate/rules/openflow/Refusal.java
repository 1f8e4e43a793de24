package io.bloomgate.rules.openflow;

/** A message cannot be taken. A switch answers with the error, and changes nothing. */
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
