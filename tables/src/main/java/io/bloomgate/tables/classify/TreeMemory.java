package io.bloomgate.tables.classify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The writer's side of an {@link TreeImage}. Space is only ever appended, so a list that a reader
 * is in stays as it was. A full image is replaced by a larger copy, and its readers finish in the
 * old one.
 */
final class TreeMemory {
  private volatile TreeImage image;
  private int stepsUsed;
  private int slotsUsed = TreeImage.ROOT + 1;

  TreeMemory(int steps, int slots) {
    image = new TreeImage(new long[steps * Step.WORDS], new Entry[steps], new long[slots + 1]);
  }

  TreeImage image() {
    return image;
  }

  /** Writes a list, highest priority first, and returns the value of a slot that holds it. */
  long append(List<Step> list, int signature) {
    if (list.isEmpty()) {
      return 0;
    }
    if (list.size() > 1) {
      list.sort(Step.HIGHEST_FIRST);
    }
    int first = reserveSteps(list.size());
    TreeImage target = image;
    for (int i = 0; i < list.size(); i++) {
      Step step = list.get(i);
      int at = (first + i) * Step.WORDS;
      target.steps[at] = step.head() | (i == list.size() - 1 ? Step.LAST : 0);
      target.steps[at + 1] = step.maskA();
      target.steps[at + 2] = step.maskB();
      target.steps[at + 3] = step.third();
      target.steps[at + 4] = step.fourth();
      target.entries[first + i] = step.entry();
    }
    return (long) first << 32 | Integer.toUnsignedLong(signature);
  }

  private int reserveSteps(int count) {
    TreeImage old = image;
    if (stepsUsed + count > old.entries.length) {
      int capacity = grown(stepsUsed + count);
      // The slots are copied too: those of the old image must not come to point past its steps.
      image =
          new TreeImage(
              Arrays.copyOf(old.steps, Math.multiplyExact(capacity, Step.WORDS)),
              Arrays.copyOf(old.entries, capacity),
              old.slots.clone());
    }
    stepsUsed += count;
    return stepsUsed - count;
  }

  /**
   * Returns the first of a table's empty slots. The word before it is the table's tally: the number
   * of entries that it was planned for, above the number added since.
   */
  int reserveSlots(int count, long tally) {
    TreeImage old = image;
    int first = slotsUsed + 1;
    slotsUsed = first + count;
    if (slotsUsed > old.slots.length) {
      image = new TreeImage(old.steps, old.entries, Arrays.copyOf(old.slots, grown(slotsUsed)));
    }
    image.slots[first - 1] = tally;
    return first;
  }

  private static int grown(int needed) {
    return needed + needed / 2 + 8;
  }

  /** Counts one more entry in a table, and tells whether it has outgrown its plan. */
  boolean outgrows(Step table) {
    long tally = ++image.slots[Step.firstSlot(table.fourth()) - 1];
    return (int) tally > 2 * (tally >>> 32);
  }

  /** How many entries a table has been given, those since removed included. */
  int population(Step table) {
    long tally = image.slots[Step.firstSlot(table.fourth()) - 1];
    return (int) (tally >>> 32) + (int) tally;
  }

  /** Adds the entries of a step. */
  void collect(Step step, List<Entry> found) {
    if (step.isTable()) {
      collect(Step.firstSlot(step.fourth()), Step.slotCount(step.fourth()), found);
    } else {
      found.add(step.entry());
    }
  }

  long slot(int index) {
    return image.slots[index];
  }

  /** Lets readers see a list that has been appended. */
  void publish(int index, long slot) {
    TreeImage.WORD.setRelease(image.slots, index, slot);
  }

  /** A copy of the list in a slot. */
  List<Step> read(int index) {
    List<Step> list = new ArrayList<>();
    TreeImage source = image;
    long slot = source.slots[index];
    long[] words = source.steps;
    boolean more = slot != 0;
    for (int step = (int) (slot >>> 32); more; step++) {
      int at = step * Step.WORDS;
      long head = words[at] & ~Step.LAST;
      list.add(
          new Step(
              head,
              words[at + 1],
              words[at + 2],
              words[at + 3],
              words[at + 4],
              source.entries[step]));
      more = head == words[at];
    }
    return list;
  }

  /** Raises the priority of a list's step in place, which must keep the list in order. */
  void raise(int index, int position, int priority) {
    long[] words = image.steps;
    int at = ((int) (slot(index) >>> 32) + position) * Step.WORDS;
    TreeImage.WORD.setRelease(words, at, (long) priority << 32 | (words[at] & 0xffffffffL));
  }

  /** Adds the entries under a run of slots. */
  void collect(int firstSlot, int count, List<Entry> found) {
    TreeImage source = image;
    for (int index = firstSlot; index < firstSlot + count; index++) {
      long slot = source.slots[index];
      boolean more = slot != 0;
      for (int step = (int) (slot >>> 32); more; step++) {
        if (source.entries[step] != null) {
          found.add(source.entries[step]);
        } else {
          long where = source.steps[step * Step.WORDS + 4];
          collect(Step.firstSlot(where), Step.slotCount(where), found);
        }
        more = (source.steps[step * Step.WORDS] & Step.LAST) == 0;
      }
    }
  }

  /** The same tree without the lists and tables that have been replaced. */
  TreeMemory compacted() {
    TreeMemory copy = new TreeMemory(stepsUsed, slotsUsed);
    copy.image.slots[TreeImage.ROOT] = copy.copyList(image, slot(TreeImage.ROOT));
    return copy;
  }

  /** This store is at least as large as the source, so its image does not change meanwhile. */
  private long copyList(TreeImage source, long slot) {
    if (slot == 0) {
      return 0;
    }
    int from = (int) (slot >>> 32);
    int length = 1;
    while ((source.steps[(from + length - 1) * Step.WORDS] & Step.LAST) == 0) {
      length++;
    }
    int to = reserveSteps(length);
    TreeImage target = image;
    System.arraycopy(
        source.steps, from * Step.WORDS, target.steps, to * Step.WORDS, length * Step.WORDS);
    for (int i = 0; i < length; i++) {
      target.entries[to + i] = source.entries[from + i];
      if (source.entries[from + i] == null) {
        int at = (to + i) * Step.WORDS + 4;
        long where = target.steps[at];
        int oldFirst = Step.firstSlot(where);
        int first = reserveSlots(Step.slotCount(where), source.slots[oldFirst - 1]);
        for (int index = 0; index < Step.slotCount(where); index++) {
          target.slots[first + index] = copyList(source, source.slots[oldFirst + index]);
        }
        target.steps[at] = Step.where(first, (int) where);
      }
    }
    return (long) to << 32 | (slot & 0xffffffffL);
  }

  /** The words written so far, whether still in use or not. */
  long wordsUsed() {
    return (long) stepsUsed * Step.WORDS + slotsUsed;
  }

  long bytes() {
    TreeImage now = image;
    return 8L * now.steps.length + 4L * now.entries.length + 8L * now.slots.length;
  }
}
