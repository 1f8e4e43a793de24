package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Mask;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The few masks under which a group of rules is held, and how many rules use each. When a rule
 * needs one too many, the two that have most in common give way to their common bits.
 */
final class MaskList {
  private final int limit;
  private final List<Mask> masks = new ArrayList<>();
  private final int[] users;
  private final int[] sieves;

  MaskList(int limit) {
    this.limit = limit;
    users = new int[limit + 1];
    sieves = new int[limit + 1];
  }

  /**
   * Makes sure that some mask lies within this one.
   *
   * @return whether masks were merged; if so, all rules must {@link #take} one anew
   */
  boolean admit(Mask wanted) {
    if (masks.contains(wanted) || (masks.size() == limit && servesWell(wanted))) {
      return false;
    }
    masks.add(wanted);
    return masks.size() > limit && mergeClosestPair();
  }

  private boolean servesWell(Mask wanted) {
    int best = best(wanted);
    return best >= 0
        && (limit == 1
            || masks.contains(Shapes.EMPTY)
            || 2 * Shapes.bits(masks.get(best)) > Shapes.bits(wanted));
  }

  private boolean mergeClosestPair() {
    int kept = 0;
    int dropped = 0;
    int most = -1;
    for (int j = 1; j < masks.size(); j++) {
      for (int i = 0; i < j; i++) {
        int common = Shapes.commonBits(masks.get(i), masks.get(j));
        if (common >= most) {
          most = common;
          kept = i;
          dropped = j;
        }
      }
    }
    Mask merged = Shapes.common(masks.get(kept), masks.get(dropped));
    boolean asBefore = dropped == limit && merged.equals(masks.get(kept));
    masks.set(kept, merged);
    masks.remove(dropped);
    return !asBefore;
  }

  private int best(Mask wanted) {
    int best = -1;
    int most = -1;
    for (int i = 0; i < masks.size(); i++) {
      int bits = wanted.contains(masks.get(i)) ? Shapes.bits(masks.get(i)) : -1;
      if (bits > most) {
        most = bits;
        best = i;
      }
    }
    return best;
  }

  /** The mask for a rule whose own was admitted. */
  Mask take(Mask wanted) {
    int best = best(wanted);
    users[best]++;
    return masks.get(best);
  }

  /** Enters a rule's key in the sieve of the mask that it took, and tells whether that changed. */
  boolean sift(Mask taken, long[] key) {
    int slot = masks.indexOf(taken);
    int before = sieves[slot];
    sieves[slot] |= Sieves.bitOf(taken, key);
    return sieves[slot] != before;
  }

  void emptySieves() {
    Arrays.fill(sieves, 0);
  }

  int[] sieves() {
    return Arrays.copyOf(sieves, masks.size());
  }

  /** Gives back what {@link #take} gave, and tells whether that shortened the list. */
  boolean release(Mask taken) {
    return --users[masks.indexOf(taken)] == 0 && dropUnused();
  }

  void releaseAll() {
    Arrays.fill(users, 0);
  }

  boolean dropUnused() {
    int before = masks.size();
    for (int i = before - 1; i >= 0; i--) {
      if (users[i] == 0) {
        masks.remove(i);
        System.arraycopy(users, i + 1, users, i, limit - i);
        System.arraycopy(sieves, i + 1, sieves, i, limit - i);
      }
    }
    return masks.size() < before;
  }

  int size() {
    return masks.size();
  }

  Mask[] toArray() {
    return masks.toArray(Mask[]::new);
  }

  boolean hasSameMasks(MaskList other) {
    return masks.containsAll(other.masks) && other.masks.containsAll(masks);
  }
}
