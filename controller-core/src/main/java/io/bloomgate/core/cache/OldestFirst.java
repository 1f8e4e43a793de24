package io.bloomgate.core.cache;

import java.util.LinkedHashSet;
import java.util.SequencedSet;

/** Evicts entries in the order in which they came, however busy they are. */
public final class OldestFirst implements Eviction {
  private final SequencedSet<CachedEntry> entries = new LinkedHashSet<>();

  @Override
  public void added(CachedEntry entry) {
    entries.add(entry);
  }

  @Override
  public void removed(CachedEntry entry) {
    entries.remove(entry);
  }

  @Override
  public CachedEntry victim() {
    return entries.isEmpty() ? null : entries.getFirst();
  }
}
