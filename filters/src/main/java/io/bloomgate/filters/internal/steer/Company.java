package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.internal.steer.Checks.Window;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Puts leaves that wake together in one bank, which then wakes once for all of them. It matters for
 * the few wide rules of the last trees, which most packets match.
 */
final class Company {
  /** A leaf that fewer trial keys wake may go anywhere. */
  private static final int FEWEST_KEYS = 4;

  private Company() {}

  /** Places the leaves that many of these keys wake. */
  static void gather(Forest forest, List<long[]> keys) {
    Map<Integer, BitSet> banks = new LinkedHashMap<>();
    for (Map.Entry<Node, BitSet> woken : busiestFirst(forest.trees, keys)) {
      Node leaf = woken.getKey();
      int best = forest.emptiest();
      int most = woken.getValue().cardinality() / 4;
      for (Map.Entry<Integer, BitSet> bank : banks.entrySet()) {
        BitSet both = (BitSet) bank.getValue().clone();
        both.and(woken.getValue());
        // Some rows stay free, or the next add would part the company.
        int room = forest.free(bank.getKey()) - forest.bankRows / 8;
        if (both.cardinality() > most && leaf.rows.size() <= room) {
          most = both.cardinality();
          best = bank.getKey();
        }
      }
      if (forest.place(leaf, best)) {
        banks.computeIfAbsent(best, none -> new BitSet()).or(woken.getValue());
      }
    }
  }

  private static List<Map.Entry<Node, BitSet>> busiestFirst(Trees trees, List<long[]> keys) {
    Map<Node, BitSet> reached = new LinkedHashMap<>();
    for (Node root : trees.roots) {
      for (int i = 0; i < keys.size(); i++) {
        Node node = root;
        while (!node.isLeaf()) {
          node = node.child(Bits.of(keys.get(i), node.position));
        }
        if (node.bank == Node.NONE) {
          reached.computeIfAbsent(node, none -> new BitSet()).set(i);
        }
      }
    }
    List<Map.Entry<Node, BitSet>> busy = new ArrayList<>();
    for (Map.Entry<Node, BitSet> leaf : reached.entrySet()) {
      BitSet woken = leaf.getValue();
      if (woken.cardinality() >= FEWEST_KEYS) {
        Window window = trees.windowFor(leaf.getKey());
        long bitmap = window.bitmapOf(leaf.getKey().rows);
        for (int i : woken.stream().toArray()) {
          woken.set(i, window.passes(keys.get(i), bitmap));
        }
      }
      if (woken.cardinality() >= FEWEST_KEYS) {
        busy.add(leaf);
      }
    }
    busy.sort(Comparator.comparingInt(leaf -> -leaf.getValue().cardinality()));
    return busy;
  }
}
