package io.bloomgate.tables.classify;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Arranges entries into tables and lists, from the top down, in space that no reader sees yet. */
final class TreePlanner {
  /** So few entries are quicker to test one by one than to hash. */
  private static final int FEW = 12;

  private static final int SLOTS_PER_KEY = 2;

  /** Entries that no hash parts are grouped by priority past this many, to keep updates short. */
  private static final int LONGEST_LIST = 32;

  private static final int GROUPS = 8;
  private static final int MAX_DEPTH = 16;
  private static final int MAX_TABLES = 24;

  private final TreeMemory store;
  private final SplitChooser chooser;

  TreePlanner(TreeMemory store, SplitChooser chooser) {
    this.store = store;
    this.chooser = chooser;
  }

  /** Adds the steps that find these entries to a list. The array is reordered. */
  void plan(Entry[] entries, int from, int to, int depth, List<Step> list) {
    int rest = from;
    for (int tables = 0; to - rest > FEW && depth < MAX_DEPTH && tables < MAX_TABLES; tables++) {
      Split split = chooser.choose(entries, rest, to);
      if (split == null) {
        break;
      }
      int end = moveToFront(entries, rest, to, split);
      list.add(table(entries, rest, end, split, depth));
      rest = end;
    }
    if (to - rest <= LONGEST_LIST) {
      for (int i = rest; i < to; i++) {
        list.add(Step.of(entries[i]));
      }
      return;
    }
    Arrays.sort(entries, rest, to, Comparator.comparingInt(Entry::priority));
    int group = (to - rest + GROUPS - 1) / GROUPS;
    for (int start = rest; start < to; start += group) {
      long head = Step.of(entries[start]).head();
      Split all = new Split(Step.wordA(head), Step.wordB(head), 0, 0);
      list.add(table(entries, start, Math.min(to, start + group), all, depth));
    }
  }

  private static int moveToFront(Entry[] entries, int from, int to, Split split) {
    int end = from;
    for (int i = from; i < to; i++) {
      Entry entry = entries[i];
      if (split.admits(entry.pattern().mask())) {
        entries[i] = entries[end];
        entries[end++] = entry;
      }
    }
    return end;
  }

  /** A table that hashes every bit of the two words which all its entries fix. */
  private Step table(Entry[] entries, int from, int to, Split split, int depth) {
    long maskA = -1;
    long maskB = -1;
    int top = Integer.MIN_VALUE;
    for (int i = from; i < to; i++) {
      Mask mask = entries[i].pattern().mask();
      maskA &= mask.word(split.wordA());
      maskB &= mask.word(split.wordB());
      top = Math.max(top, entries[i].priority());
    }
    long seed = Hashing.mix(store.wordsUsed() * MAX_DEPTH + depth) | 1;
    long[] order = new long[to - from];
    for (int i = 0; i < order.length; i++) {
      Pattern pattern = entries[from + i].pattern();
      long a = pattern.value(split.wordA()) & maskA;
      long b = pattern.value(split.wordB()) & maskB;
      order[i] = (Step.hash(a, b, seed) & 0xffffffff00000000L) | i;
    }
    Arrays.sort(order);
    Entry[] sorted = new Entry[order.length];
    int keys = 0;
    for (int i = 0; i < order.length; i++) {
      sorted[i] = entries[from + (int) order[i]];
      keys += i == 0 || order[i] >>> 32 != order[i - 1] >>> 32 ? 1 : 0;
    }
    int slotBits =
        Math.min(
            32 - TreeImage.SIGNATURE_BITS,
            32 - Integer.numberOfLeadingZeros(SLOTS_PER_KEY * keys - 1));
    int shift = 64 - TreeImage.SIGNATURE_BITS - slotBits;
    int first = store.reserveSlots(1 << slotBits, (long) order.length << 32);
    fillSlots(sorted, order, shift, first, depth);
    long head = Step.head(top, Step.TABLE, split.wordA(), split.wordB());
    return new Step(head, maskA, maskB, seed, Step.where(first, shift), null);
  }

  /** Plans each key's entries apart, and joins the lists of the keys that share a slot. */
  private void fillSlots(Entry[] entries, long[] hashes, int shift, int firstSlot, int depth) {
    List<Step> list = new ArrayList<>();
    int signature = 0;
    for (int start = 0, end = 0; start < entries.length; start = end) {
      while (end < entries.length && hashes[end] >>> 32 == hashes[start] >>> 32) {
        end++;
      }
      plan(entries, start, end, depth + 1, list);
      signature |= 1 << (int) (hashes[start] >>> shift);
      int slot = (int) (hashes[start] >>> shift >>> TreeImage.SIGNATURE_BITS);
      if (end == entries.length || hashes[end] >>> shift >>> TreeImage.SIGNATURE_BITS != slot) {
        store.publish(firstSlot + slot, store.append(list, signature));
        list.clear();
        signature = 0;
      }
    }
  }
}
