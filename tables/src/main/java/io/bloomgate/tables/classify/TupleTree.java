package io.bloomgate.tables.classify;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Tuple space search with few, nested tuples.
 *
 * <p>The root is a list of {@linkplain Step steps} in falling priority, and a search stops at the
 * first that cannot beat its best match. A step tests one entry, or looks in a hash table whose
 * slots hold further lists. As in TupleMerge (Daly et al.), entries of many masks share a table,
 * which hashes only the bits that they all fix. Where that leaves a bucket crowded, the bucket gets
 * tables of its own. Every entry is stored once.
 *
 * <p>A change writes a new copy of one short list, and swaps it in with one store. Rearranging
 * never changes an answer, and is swapped in likewise. So a lookup sees every entry that stays
 * throughout it, however many changes it overlaps. A table is planned afresh when it has tripled,
 * and the whole tree when it has doubled or halved.
 */
final class TupleTree<E extends Entry> implements Classifier<E> {
  /** Each time this many entries have gathered in a list, they are planned together. */
  private static final int LOOSE_ENTRIES = 8;

  /**
   * Each add pays for planning this many old entries again, which bounds the mean cost of an add.
   */
  private static final int CREDIT_PER_ADD = 2;

  /** One plan spends at most one part in this many, to leave some for the next. */
  private static final int SHARE_OF_CREDIT = 8;

  private static final int SLACK = 16;

  private final SplitChooser chooser = new SplitChooser();
  private volatile TreeMemory store = new TreeMemory(0, 0);
  private int size;
  private long plans;
  private int sizeAtPlan;
  private int addsSincePlan;
  private int removalsSincePlan;
  private long credit;
  private long compactWords;

  @Override
  @SuppressWarnings("unchecked") // Only add puts entries in.
  public E lookup(long[] key) {
    return (E) store.image().lookup(key);
  }

  @Override
  public void add(E entry) {
    checkPriority(entry);
    insert(TreeImage.ROOT, 1, entry, 0);
    size++;
    addsSincePlan++;
    credit = Math.min(credit + CREDIT_PER_ADD, (long) SHARE_OF_CREDIT * size);
    tidy();
  }

  @Override
  public void addAll(List<E> entries) {
    if (entries.size() <= size / 4 + SLACK) {
      entries.forEach(this::add);
    } else {
      entries.forEach(TupleTree::checkPriority);
      size += entries.size();
      replan(entries);
    }
  }

  @Override
  @SuppressWarnings("unchecked") // Only add puts entries in.
  public Optional<List<E>> overlapping(Pattern pattern, int leastPriority) {
    return Optional.of((List<E>) OverlapSearch.find(store, pattern, leastPriority));
  }

  private static void checkPriority(Entry entry) {
    if (entry.priority() == Integer.MIN_VALUE) {
      throw new IllegalArgumentException("the lowest int stands for no match, and is no priority");
    }
  }

  @Override
  public void remove(E entry) {
    if (delete(TreeImage.ROOT, entry)) {
      size--;
      removalsSincePlan++;
      tidy();
    }
  }

  private void insert(int slot, int signature, Entry entry, int depth) {
    List<Step> list = store.read(slot);
    int position = tableFor(entry, list);
    if (position < 0) {
      list.add(Step.of(entry));
      planLooseEntries(list, depth);
    } else if (store.outgrows(list.get(position))) {
      Step table = list.remove(position);
      List<Entry> entries = new ArrayList<>(List.of(entry));
      store.collect(table, entries);
      plan(store, entries, depth, list);
    } else {
      Step table = list.get(position);
      long place = table.placeOf(entry.pattern());
      insert(table.slotAt(place), 1 << (int) place, entry, depth + 1);
      if (position == 0 || list.get(position - 1).priority() >= entry.priority()) {
        if (entry.priority() > table.priority()) {
          store.raise(slot, position, entry.priority());
        }
        if (((int) store.slot(slot) & signature) == 0) {
          store.publish(slot, store.slot(slot) | Integer.toUnsignedLong(signature));
        }
        return;
      }
      list.set(position, table.withPriority(entry.priority()));
    }
    store.publish(slot, store.append(list, (int) store.slot(slot) | signature));
  }

  /** Of the tables that can hold an entry, the one that hashes most bits, or -1. */
  private static int tableFor(Entry entry, List<Step> list) {
    Mask mask = entry.pattern().mask();
    int best = -1;
    int mostBits = -1;
    for (int i = 0; i < list.size(); i++) {
      Step step = list.get(i);
      if (step.canHold(mask)) {
        int bits = Long.bitCount(step.maskA()) + Long.bitCount(step.maskB());
        if (bits > mostBits || (bits == mostBits && step.priority() >= entry.priority())) {
          best = i;
          mostBits = bits;
        }
      }
    }
    return best;
  }

  /**
   * Plans a list's loose entries afresh, with as many of its smaller tables as there is credit for.
   */
  private void planLooseEntries(List<Step> list, int depth) {
    int loose = 0;
    for (Step step : list) {
      loose += step.isTable() ? 0 : 1;
    }
    if (loose % LOOSE_ENTRIES != 0) {
      return;
    }
    list.sort(Comparator.comparingInt(step -> step.isTable() ? -store.population(step) : 0));
    List<Entry> entries = new ArrayList<>();
    long budget = loose + credit / SHARE_OF_CREDIT;
    while (!list.isEmpty()
        && (!list.getLast().isTable()
            || entries.size() + store.population(list.getLast()) <= budget)) {
      store.collect(list.removeLast(), entries);
    }
    credit -= entries.size() - loose;
    plan(store, entries, depth, list);
  }

  private void plan(TreeMemory target, List<Entry> entries, int depth, List<Step> list) {
    new TreePlanner(target, chooser)
        .plan(entries.toArray(new Entry[0]), 0, entries.size(), depth, list);
  }

  /** Tries the lowest tables first: among groups by priority, the first high enough has it. */
  private boolean delete(int slot, Entry entry) {
    List<Step> list = store.read(slot);
    for (int i = list.size() - 1; i >= 0; i--) {
      Step step = list.get(i);
      if (step.entry() == entry) {
        list.remove(i);
        store.publish(slot, store.append(list, (int) store.slot(slot)));
        return true;
      }
      if (step.priority() >= entry.priority()
          && step.canHold(entry.pattern().mask())
          && delete(step.slotAt(step.placeOf(entry.pattern())), entry)) {
        return true;
      }
    }
    return false;
  }

  private void tidy() {
    if (addsSincePlan > sizeAtPlan + SLACK || removalsSincePlan > size) {
      replan(List.of());
    } else if (store.wordsUsed() > 2 * compactWords + SLACK * SLACK) {
      store = store.compacted();
      compactWords = store.wordsUsed();
    }
  }

  private void replan(List<E> added) {
    List<Entry> entries = new ArrayList<>(size);
    store.collect(TreeImage.ROOT, 1, entries);
    entries.addAll(added);
    TreeMemory fresh = new TreeMemory(size + size / 2, size);
    List<Step> root = new ArrayList<>();
    plan(fresh, entries, 0, root);
    fresh.publish(TreeImage.ROOT, fresh.append(root, 1));
    store = fresh;
    compactWords = fresh.wordsUsed();
    sizeAtPlan = size;
    addsSincePlan = 0;
    removalsSincePlan = 0;

    plans++;
  }

  @Override
  public Map<String, Long> counters() {
    return Map.of("bytes", store.bytes(), "plans", plans);
  }
}
