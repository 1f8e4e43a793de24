package io.bloomgate.core.cache;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** How a full cache chooses the entry that makes room. */
public enum Eviction {
  /** The least used goes, by its punts and its polled counter. The newest few are spared. */
  FREQUENCY,

  /** Entries go in the order in which they came, however busy they are. */
  OLDEST;

  public static Optional<Eviction> named(String label) {
    return Stream.of(values()).filter(eviction -> eviction.label().equals(label)).findAny();
  }

  /** The name in flags and settings. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
