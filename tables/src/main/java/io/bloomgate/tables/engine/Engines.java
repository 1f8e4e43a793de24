package io.bloomgate.tables.engine;

import io.bloomgate.tables.classify.Classifier;
import io.bloomgate.tables.classify.Classifiers;
import io.bloomgate.tables.classify.Entry;
import java.util.List;

/** What can search a table once the filter has passed a packet, by name. */
public final class Engines {
  /** The TCAM model. */
  public static final String TCAM = "tcam";

  private Engines() {}

  /** The engines that a switch accepts. */
  public static List<String> names() {
    return List.of(TCAM);
  }

  /**
   * An empty engine.
   *
   * @throws IllegalArgumentException if there is none of that name, or it can give wrong answers
   */
  public static <E extends Entry> Classifier<E> create(String name, int capacity, long seed) {
    if (!name.equals(TCAM)) {
      throw new IllegalArgumentException(
          "there is no engine '" + name + "'; choose from " + String.join(", ", names()));
    }
    return Classifiers.create();
  }
}
