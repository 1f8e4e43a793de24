package io.bloomgate.core.cache;

/** Chooses which cached entry makes room. It knows only what a controller can know. */
public interface Eviction {
  void added(CachedEntry entry);

  /** An entry has gone, whether or not it was the victim. */
  void removed(CachedEntry entry);

  /** The switch has counted so many more packets for an entry. */
  default void used(CachedEntry entry, long packets) {}

  /** The entry that should go next, or null if there is none. */
  CachedEntry victim();
}
