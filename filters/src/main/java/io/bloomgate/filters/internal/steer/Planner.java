package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.internal.steer.Checks.Window;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Grows a forest from the top down, beside the one in use and a bounded piece at a time. Rows that
 * leave a node's bit free fall to the next tree, so no row is copied.
 */
final class Planner {
  /** A leaf whose check would pass more than this share of keys is split, if a bit parts it. */
  static final double LEAKY = 0.5;

  /** Adding one row to a forest is as much work as handing so many down a level. */
  private static final int ROWS_PER_ADD = 16;

  private final Forest forest;
  private final Trees trees;
  private final Deque<Node> growing = new ArrayDeque<>();
  private final List<Node> leaves = new ArrayList<>();
  private final List<long[]> trialKeys;
  private final Deque<Runnable> copies = new ArrayDeque<>();
  private List<Row> fallen = new ArrayList<>();
  private Iterator<Node> unplaced;

  /** Of a plan from scratch; else 0. */
  private int rowsInAll;

  /** What is left once the leaves are placed: rows that found no leaf, and updates made since. */
  private final Deque<Runnable> updates = new ArrayDeque<>();

  private Planner(Forest forest, List<long[]> trialKeys) {
    this.forest = forest;
    this.trialKeys = trialKeys;
    trees = forest.trees;
  }

  /** Plans every tree but the given one, in an empty forest. */
  static Planner afresh(Forest forest, BankTree given, List<Row> rows, List<long[]> trialKeys) {
    Planner planner = new Planner(forest, trialKeys);
    planner.rowsInAll = rows.size();
    if (given.leaves() == 0) {
      planner.fallen.addAll(rows);
    } else {
      Node root = forest.trees.plant();
      root.rows = new ArrayList<>(rows);
      planner.copy(root, given.preorder().iterator(), 0);
    }
    return planner;
  }

  /** Plans the later trees again. The first keeps its rows, which are most, in their banks. */
  static Planner afterFirstTree(Forest forest, Forest current, List<long[]> trialKeys) {
    Planner planner = new Planner(forest, trialKeys);
    planner.copy(forest.trees.plant(), current.trees.roots.getFirst());
    List<Row> later = current.laterRows();
    forest.trees.expectLaterRows(later.size(), current.rows());
    later.forEach(row -> planner.copies.add(() -> planner.promote(row)));
    return planner;
  }

  /** A row may have gone to a later tree only because its bank was full. */
  private void promote(Row row) {
    if (!forest.addToFirstTree(row)) {
      fallen.add(row);
    }
  }

  private void copy(Node node, Node original) {
    node.given = original.given;
    if (original.isLeaf()) {
      node.rows.addAll(original.rows);
      int bank = original.bank;
      if (bank != Node.NONE) {
        copies.add(() -> forest.place(node, bank));
      }
    } else {
      node.branch(original.position, trees.image.allocateNode(node.tree, node.level));
      trees.linkNode(node);
      copy(node.zero, original.zero);
      copy(node.one, original.one);
    }
  }

  /** Gives a subtree the controller's shape, and returns the bank after its last. */
  private int copy(Node node, Iterator<Integer> preorder, int bank) {
    node.given = true;
    int position = preorder.next();
    if (position == BankTree.LEAF) {
      keep(node, forest.bankRows);
      forest.place(node, bank);
      return bank + 1;
    }
    fallen.addAll(node.branch(position, trees.image.allocateNode(node.tree, node.level)));
    trees.linkNode(node);
    return copy(node.one, preorder, copy(node.zero, preorder, bank));
  }

  void added(Row row) {
    updates.addLast(() -> forest.add(row));
  }

  void removed(Row row) {
    updates.addLast(() -> forest.remove(row));
  }

  /** Works on about so many rows. Returns the forest once it is complete, and else null. */
  Forest advance(long rows) {
    long left = rows;
    while (left > 0) {
      if (!copies.isEmpty()) {
        copies.removeFirst().run();
        left -= ROWS_PER_ADD;
      } else if (!growing.isEmpty()) {
        left -= grow(growing.removeFirst());
      } else if (!fallen.isEmpty()) {
        plant();
      } else if (unplaced == null) {
        Company.gather(forest, trialKeys);
        leaves.sort(Comparator.comparingInt(leaf -> -leaf.rows.size()));
        unplaced = leaves.iterator();
      } else if (unplaced.hasNext()) {
        left -= place(unplaced.next());
      } else if (!updates.isEmpty()) {
        updates.removeFirst().run();
        left -= ROWS_PER_ADD;
      } else {
        return forest;
      }
    }
    return null;
  }

  private void plant() {
    if (trees.roots.size() == 1 && rowsInAll > 0) {
      trees.expectLaterRows(fallen.size(), rowsInAll);
    }
    Node root = trees.plant();
    if (root == null) {
      addLater(fallen);
    } else {
      root.rows = fallen;
      growing.add(root);
    }
    fallen = new ArrayList<>();
  }

  private int grow(Node node) {
    int rows = node.rows.size();
    if (rows == 0) {
      return 1;
    }
    int leafRows = forest.leafRows(node);
    boolean mustSplit = rows > Math.min(forest.bankRows, leafRows + forest.bankRows / 4);
    int position = Node.NONE;
    if (mustSplit
        || rows > leafRows
        || (trees.isChecked(node.tree) && trees.odds.choose(node, node.rows).passed() > LEAKY)) {
      position = Splits.best(node.rows, mustSplit);
    }
    int address =
        position == Node.NONE ? position : trees.image.allocateNode(node.tree, node.level);
    if (address == Node.NONE) {
      keep(node, forest.bankRows);
      keepOneKind(node);
      leaves.add(node);
    } else {
      fallen.addAll(node.branch(position, address));
      trees.linkNode(node);
      growing.add(node.zero);
      growing.add(node.one);
    }
    return rows;
  }

  /** Lets all but a leaf's first rows fall. */
  private void keep(Node leaf, int rows) {
    if (leaf.rows.size() > rows) {
      fallen.addAll(leaf.rows.subList(rows, leaf.rows.size()));
      leaf.rows = new ArrayList<>(leaf.rows.subList(0, rows));
    }
  }

  /**
   * A root that holds {@code arp} and {@code in_port=3} has no bit to test and none to check, and
   * would wake its bank for every key. Apart, in a tree each, both are checked well. So a leaf near
   * the root keeps only the rows that are best checked in one word, if that stops most keys.
   */
  private void keepOneKind(Node leaf) {
    if (leaf.level > 1
        || !trees.isChecked(leaf.tree)
        || trees.odds.choose(leaf, leaf.rows).passed() <= LEAKY) {
      return;
    }
    Map<Integer, List<Row>> kinds = new LinkedHashMap<>();
    for (Row row : leaf.rows) {
      int word = trees.odds.choose(leaf, List.of(row)).window().word();
      kinds.computeIfAbsent(word, none -> new ArrayList<>()).add(row);
    }
    double passed =
        kinds.values().stream().mapToDouble(kind -> trees.odds.choose(leaf, kind).passed()).sum();
    if (passed <= LEAKY && leaf.tree + kinds.size() <= ImageFormat.MOST_TREES) {
      Iterator<List<Row>> each = kinds.values().iterator();
      leaf.rows = each.next();
      each.forEachRemaining(fallen::addAll);
    }
  }

  private int place(Node leaf) {
    int rows = leaf.rows.size();
    if (leaf.bank == Node.NONE && !forest.place(leaf, forest.emptiest())) {
      addLater(leaf.rows);
      leaf.rows = new ArrayList<>();
    }
    return rows;
  }

  /** These go before the updates, which may remove them. */
  private void addLater(List<Row> rows) {
    rows.forEach(row -> updates.addFirst(() -> forest.add(row)));
  }

  /**
   * Puts leaves that wake together in one bank, which then wakes once for all of them. It matters
   * for the few wide rules of the last trees, which most packets match.
   */
  private static final class Company {
    /** A leaf that fewer trial keys wake may go anywhere. */
    private static final int FEWEST_KEYS = 6;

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
}
