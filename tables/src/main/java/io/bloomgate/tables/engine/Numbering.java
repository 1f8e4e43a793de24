package io.bloomgate.tables.engine;

import io.bloomgate.filters.lookup.PrefixTable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** Gives things small numbers, which an engine can store. One thread writes while others read. */
final class Numbering<T> {
  private final Deque<Integer> released = new ArrayDeque<>();
  private volatile Object[] things = new Object[16];
  private int issued;

  boolean isFull() {
    return size() > PrefixTable.MAX_VALUE;
  }

  int add(T thing) {
    int number = released.isEmpty() ? issued++ : released.pop();
    Object[] array = number < things.length ? things : Arrays.copyOf(things, 2 * number);
    array[number] = thing;
    things = array;
    return number;
  }

  void release(int number) {
    things[number] = null;
    released.push(number);
  }

  /** The thing with a number that was issued, or null if it has been released. */
  @SuppressWarnings("unchecked")
  T get(int number) {
    return (T) things[number];
  }

  int size() {
    return issued - released.size();
  }
}
