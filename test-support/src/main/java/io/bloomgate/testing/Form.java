package io.bloomgate.testing;

/** Seeded tests have a short form, and a long one that {@code bloomgate test long} runs. */
public final class Form {
  private static final boolean IS_LONG = Boolean.getBoolean("bloomgate.long");

  private Form() {}

  /** How much a test does in the form that is being run. */
  public static int shortOrLong(int ofShort, int ofLong) {
    return IS_LONG ? ofLong : ofShort;
  }
}
