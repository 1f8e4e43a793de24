package io.bloomgate.tables.classify;

/** The classifier behind the TCAM model. */
public final class Classifiers {
  private Classifiers() {}

  public static <E extends Entry> Classifier<E> create() {
    return new TupleTree<>();
  }
}
