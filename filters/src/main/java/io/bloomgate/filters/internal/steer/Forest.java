package io.bloomgate.filters.internal.steer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;

/**
 * Decides, one row at a time, which leaf holds a row and which bank holds a leaf. A row goes to a
 * tree in which it fixes every bit on its path. Leaves share banks, and a full bank makes room by
 * moving a small leaf to the emptiest. A row that no tree takes is spilt: it goes to a bank that
 * every lookup searches.
 */
final class Forest {
  /** A row goes on to a later tree if it would make its leaf's check pass this much more. */
  private static final double HARM = 0.3;

  final Trees trees;
  final int bankRows;

  private final BankLoads loads;
  private final Map<Row, Integer> spilt = new LinkedHashMap<>();

  Forest(Trees trees, int bankRows, int givenBanks) {
    this.trees = trees;
    this.bankRows = bankRows;
    loads = new BankLoads(trees.image.format.banks(), bankRows, givenBanks);
  }

  /**
   * A leaf with more rows is split, where a bit parts them all. Later trees hold few rows and see
   * every packet, so small leaves pay there: their checks stop more, and more share a bank.
   */
  int leafRows(Node leaf) {
    int inFirstTree = trees.isLarge() ? bankRows * 13 / 16 : bankRows * 2 / 3;
    return Math.max(1, leaf.tree == 0 ? inFirstTree : bankRows / 4);
  }

  /** Adds a row, for which some bank must have room. */
  void add(Row row) {
    if (addToSomeTree(row, mostHarm()) || (!deservesTree(row) && addToSomeTree(row, 1))) {
      return;
    }
    Node root = trees.plant();
    if (root == null || !tryToAdd(row, root)) {
      spill(row);
    }
  }

  /** A tree costs every lookup a read, which is less than a spoilt check while they are few. */
  private boolean deservesTree(Row row) {
    return trees.roots.size() < ImageFormat.MOST_TREES / 2
        && trees.odds.choose(new Node(trees.roots.size(), null), List.of(row)).passed() < HARM;
  }

  private boolean addToSomeTree(Row row, double mostHarm) {
    for (Node root : trees.roots) {
      if (addTo(root, row, mostHarm)) {
        return true;
      }
    }
    return false;
  }

  boolean addToFirstTree(Row row) {
    return addTo(trees.roots.getFirst(), row, mostHarm());
  }

  private double mostHarm() {
    return trees.isLarge() ? 1 : HARM;
  }

  private boolean addTo(Node root, Row row, double mostHarm) {
    Node leaf = Trees.leafOf(row, root);
    return leaf != null && harm(leaf, row) <= mostHarm && tryToAdd(row, leaf);
  }

  private double harm(Node leaf, Row row) {
    if (leaf.window.isFixedBy(row.pattern)) {
      return 0;
    }
    List<Row> joined = new ArrayList<>(leaf.rows);
    joined.add(row);
    return trees.odds.choose(leaf, joined).passed()
        - trees.odds.passed(leaf, leaf.rows, leaf.window);
  }

  private boolean tryToAdd(Row row, Node start) {
    Node leaf = start;
    while (leaf != null && leaf.bank != Node.NONE && loads.free(leaf.bank) == 0) {
      if (leaf.given || !makeRoom(leaf)) {
        return false;
      }
      leaf = Trees.leafOf(row, leaf);
    }
    if (leaf == null) {
      return false;
    }
    if (leaf.bank == Node.NONE) {
      enter(leaf, loads.emptiest());
    }
    leaf.rows.add(row);
    loads.change(leaf.bank, 1);
    trees.chip.write(row, leaf.bank);
    trees.update(leaf, false);
    // A leaf with no check gains nothing by being small, until its bank is full.
    if (leaf.rows.size() > leafRows(leaf) && !leaf.given && trees.isChecked(leaf.tree)) {
      split(leaf);
    }
    return true;
  }

  /** Takes one step towards a free row for this leaf: a move or a split. False if it has none. */
  private boolean makeRoom(Node wanting) {
    int target = loads.emptiest();
    int room = loads.free(target);
    List<Node> leaves = new ArrayList<>(loads.get(wanting.bank).leaves);
    leaves.removeIf(leaf -> leaf.given);
    leaves.sort(Comparator.comparingInt(leaf -> leaf.rows.size()));
    Node movable =
        leaves.stream()
            .filter(leaf -> leaf.rows.size() + (leaf == wanting ? 1 : 0) <= room)
            .findFirst()
            .orElse(null);
    if (movable == null || movable.rows.size() > bankRows / 2) {
      for (Node leaf : leaves) {
        if (split(leaf)) {
          return true;
        }
      }
    }
    if (movable != null) {
      leave(movable);
      enter(movable, target);
      trees.chip.move(movable.rows, target, () -> trees.update(movable, true));
    }
    return movable != null;
  }

  private boolean split(Node leaf) {
    int bank = leaf.bank;
    if (!trees.split(leaf)) {
      return false;
    }
    List<Node> leaves = loads.get(bank).leaves;
    leaves.remove(leaf);
    leaves.add(leaf.zero);
    leaves.add(leaf.one);
    return true;
  }

  /** Puts a planned leaf in a bank, and tells whether there was room. */
  boolean place(Node leaf, int bank) {
    if (loads.free(bank) < leaf.rows.size()) {
      return false;
    }
    enter(leaf, bank);
    trees.update(leaf, true);
    return true;
  }

  int emptiest() {
    return loads.emptiest();
  }

  int free(int bank) {
    return loads.free(bank);
  }

  private void enter(Node leaf, int bank) {
    leaf.bank = bank;
    loads.get(bank).leaves.add(leaf);
    loads.change(bank, leaf.rows.size());
  }

  private void leave(Node leaf) {
    if (leaf.bank != Node.NONE) {
      loads.get(leaf.bank).leaves.remove(leaf);
      loads.change(leaf.bank, -leaf.rows.size());
      leaf.bank = Node.NONE;
    }
  }

  private void spill(Row row) {
    int bank = loads.alwaysSearchedWithRoom();
    spilt.put(row, bank);
    loads.change(bank, 1);
    trees.chip.write(row, bank);
    countSpilt(bank, 1);
  }

  private void countSpilt(int bank, int rows) {
    boolean always = loads.changeSpilt(bank, rows);
    if (always != trees.image.isAlwaysSearched(bank)) {
      trees.image.flipAlwaysSearched(bank);
      trees.chip.alwaysSearched(bank, always);
    }
  }

  /** Forgets a row, which the caller erases from the TCAM. */
  void remove(Row row) {
    for (Node root : trees.roots) {
      Node leaf = Trees.leafOf(row, root);
      if (leaf != null && leaf.rows.remove(row)) {
        loads.change(leaf.bank, -1);
        trees.update(leaf, false);
        if (leaf.rows.isEmpty() && !leaf.given) {
          leave(leaf);
        }
        mergeUpwards(leaf.parent);
        return;
      }
    }
    int bank = spilt.remove(row);
    loads.change(bank, -1);
    countSpilt(bank, -1);
  }

  private void mergeUpwards(Node start) {
    for (Node node = start; node != null && canMerge(node); node = node.parent) {
      int bank = Math.max(node.zero.bank, node.one.bank);
      leave(node.zero);
      leave(node.one);
      trees.merge(node, bank);
      if (bank != Node.NONE) {
        enter(node, bank);
      }
    }
  }

  private boolean canMerge(Node node) {
    if (node.given || !node.zero.isLeaf() || !node.one.isLeaf()) {
      return false;
    }
    if (node.zero.rows.isEmpty() || node.one.rows.isEmpty()) {
      return true;
    }
    if (node.zero.bank != node.one.bank) {
      return false;
    }
    List<Row> joined = new ArrayList<>(node.zero.rows);
    joined.addAll(node.one.rows);
    if (!trees.isChecked(node.tree)) {
      return joined.size() <= bankRows * 5 / 8;
    }
    return joined.size() <= leafRows(node) * 2 / 3
        && trees.odds.choose(node, joined).passed() < Planner.LEAKY;
  }

  /** Tells of every row, with its bank. */
  void forEachRow(ObjIntConsumer<Row> action) {
    loads.leaves().forEach(leaf -> leaf.rows.forEach(row -> action.accept(row, leaf.bank)));
    spilt.forEach(action::accept);
  }

  /** The rows that the first tree does not hold. */
  List<Row> laterRows() {
    List<Row> later = new ArrayList<>(spilt.keySet());
    trees.roots.stream().skip(1).forEach(root -> root.collectRows(later));
    return later;
  }

  int rows() {
    return loads.rows();
  }

  int spiltRows() {
    return spilt.size();
  }

  /** The share of near misses that would wake some bank, if each leaf got as many. */
  double predictedFalsePositiveRate() {
    double[] passed = new double[trees.roots.size()];
    int[] leaves = new int[passed.length];
    for (Node leaf : loads.leaves()) {
      leaves[leaf.tree]++;
      passed[leaf.tree] +=
          leaf.rows.isEmpty() ? 0 : trees.odds.passed(leaf, leaf.rows, leaf.window);
    }
    double stopped = spilt.isEmpty() ? 1 : 0;
    for (int tree = 0; tree < passed.length; tree++) {
      stopped *= 1 - passed[tree] / Math.max(1, leaves[tree]);
    }
    return 1 - stopped;
  }
}
