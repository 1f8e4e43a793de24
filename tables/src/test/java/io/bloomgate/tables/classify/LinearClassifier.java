package io.bloomgate.tables.classify;

import java.util.ArrayList;
import java.util.List;

/** Tries every entry: slow and obviously right, the reference for the other classifiers. */
public final class LinearClassifier<E extends Entry> implements Classifier<E> {
  private volatile List<E> entries = List.of();

  @Override
  public void add(E entry) {
    List<E> changed = new ArrayList<>(entries);
    changed.add(entry);
    entries = changed;
  }

  @Override
  public void remove(E entry) {
    List<E> changed = new ArrayList<>(entries);
    changed.remove(entry);
    entries = changed;
  }

  @Override
  public E lookup(long[] key) {
    List<E> current = entries;
    E best = null;
    for (int i = 0; i < current.size(); i++) {
      E entry = current.get(i);
      if ((best == null || entry.priority() > best.priority()) && entry.pattern().matches(key)) {
        best = entry;
      }
    }
    return best;
  }
}
