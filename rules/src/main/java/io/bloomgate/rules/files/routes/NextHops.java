package io.bloomgate.rules.files.routes;

import java.util.ArrayList;
import java.util.List;

/** Numbers next hops by their text. One that was seen before costs no allocation. */
final class NextHops {
  private final List<String> names = new ArrayList<>();

  /** Open addressing; a slot holds a number plus one. */
  private int[] slots = new int[256];

  int numberOf(CharSequence text) {
    return numberOf(text, 0, text.length());
  }

  int numberOf(CharSequence text, int from, int to) {
    int hash = 0;
    for (int i = from; i < to; i++) {
      hash = 31 * hash + text.charAt(i);
    }
    for (int slot = home(hash); slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      if (equal(names.get(slots[slot] - 1), text, from, to)) {
        return slots[slot] - 1;
      }
    }
    names.add(text.subSequence(from, to).toString());
    if (names.size() * 2 > slots.length) {
      slots = new int[slots.length * 2];
      for (int number = 0; number < names.size() - 1; number++) {
        place(number);
      }
    }
    place(names.size() - 1);
    return names.size() - 1;
  }

  private int home(int hash) {
    return (hash * 0x9e3779b9) >>> Integer.numberOfLeadingZeros(slots.length - 1);
  }

  private void place(int number) {
    int slot = home(names.get(number).hashCode());
    while (slots[slot] != 0) {
      slot = (slot + 1) & (slots.length - 1);
    }
    slots[slot] = number + 1;
  }

  private static boolean equal(String name, CharSequence text, int from, int to) {
    if (name.length() != to - from) {
      return false;
    }
    for (int i = from; i < to; i++) {
      if (name.charAt(i - from) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  String name(int number) {
    return names.get(number);
  }
}
