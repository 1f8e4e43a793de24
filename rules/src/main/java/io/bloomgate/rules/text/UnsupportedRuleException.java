package io.bloomgate.rules.text;

import io.bloomgate.rules.InputException;

/** A rule that is well formed, but asks for something that Bloomgate cannot represent. */
public final class UnsupportedRuleException extends InputException {
  private static final long serialVersionUID = 1L;

  public UnsupportedRuleException(String message) {
    super(message);
  }
}
