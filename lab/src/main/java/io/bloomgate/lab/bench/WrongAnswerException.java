package io.bloomgate.lab.bench;

/** Something under measurement gave a wrong answer, so its figures mean nothing. */
public final class WrongAnswerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public WrongAnswerException(String message) {
    super(message);
  }
}
