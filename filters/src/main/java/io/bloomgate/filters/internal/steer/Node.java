package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.internal.steer.Checks.Window;
import java.util.ArrayList;
import java.util.List;

/** The writer's view of one place in a tree: a bit test, or a leaf whose rows lie in one bank. */
final class Node {
  static final int NONE = -1;

  final int tree;
  final int level;
  final Node parent;

  /** The bit that it tests, or {@link #NONE} in a leaf. */
  int position = NONE;

  Node zero;
  Node one;

  /** Where its node or its check lies in the image, if it has one. */
  int address = NONE;

  /** The link that leads to it, as the image holds it. */
  int link = ImageFormat.NOTHING;

  List<Row> rows = new ArrayList<>();
  int bank = NONE;

  /** Part of the controller's tree, and so never split, merged, moved or checked. */
  boolean given;

  /** Whether its present rows are known to have no bit that parts them. */
  boolean isIndivisible;

  Window window = Window.NONE;
  long bitmap;

  /** A hash of the bits that all its rows fixed when its window was chosen. */
  long windowChosenFor;

  Node(int tree, Node parent) {
    this.tree = tree;
    this.parent = parent;
    level = parent == null ? 0 : parent.level + 1;
  }

  boolean isLeaf() {
    return position == NONE;
  }

  Node child(int bit) {
    return bit == 0 ? zero : one;
  }

  /** Becomes a test, and hands its rows down. Returns those that leave the bit free. */
  List<Row> branch(int bit, int nodeAddress) {
    position = bit;
    address = nodeAddress;
    zero = new Node(tree, this);
    one = new Node(tree, this);
    List<Row> free = new ArrayList<>();
    for (Row row : rows) {
      (Bits.isFixed(row.pattern, bit) ? child(Bits.of(row.pattern, bit)).rows : free).add(row);
    }
    rows = List.of();
    bank = NONE;
    window = Window.NONE;
    return free;
  }

  void collectRows(List<Row> into) {
    into.addAll(rows);
    if (!isLeaf()) {
      zero.collectRows(into);
      one.collectRows(into);
    }
  }

  /** The bits of one word that are tested on the way here. */
  long path(int word) {
    long path = 0;
    for (Node above = parent; above != null; above = above.parent) {
      path |= Bits.word(above.position) == word ? Bits.mask(above.position) : 0;
    }
    return path;
  }
}
