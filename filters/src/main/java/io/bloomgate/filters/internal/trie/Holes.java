package io.bloomgate.filters.internal.trie;

import io.bloomgate.filters.internal.prefix.Prefixes;
import java.util.Arrays;

/** The longer prefixes that a change to a prefix must leave alone: a queue in address order. */
final class Holes implements Prefixes.Visitor {
  private static final int WORDS = 3;

  private long[] words = new long[WORDS];
  private int first;
  private int end;

  void clear() {
    first = 0;
    end = 0;
  }

  @Override
  public void visit(long high, long low, int length, int value) {
    if (end == words.length) {
      words = Arrays.copyOf(words, 2 * end);
    }
    words[end++] = high;
    words[end++] = low;
    words[end++] = length;
  }

  /** The position just past the holes, from the first to a limit, that lie in a node's slot. */
  int endOfSlot(int limit, int offset, int stride, int slot) {
    int at = first;
    while (at < limit && Prefixes.bits(words[at], words[at + 1], offset, stride) == slot) {
      at += WORDS;
    }
    return at;
  }

  int first() {
    return first;
  }

  int end() {
    return end;
  }

  int firstLength() {
    return (int) words[first + 2];
  }

  void dropFirst() {
    first += WORDS;
  }
}
