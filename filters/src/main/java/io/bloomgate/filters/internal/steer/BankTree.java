package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * A tree of bit tests that a controller gives to {@code steer}, with one bank for each leaf. An
 * entry that fixes every bit on its path lies wholly in that leaf's bank. Immutable.
 *
 * <p>It is written in preorder: a node's key position, the subtree for 0, the subtree for 1. Leaves
 * take the banks in order, so {@code [96, LEAF, 97, LEAF, LEAF]} sends a key to bank 0 if its bit
 * 96 is clear, and else to bank 1 or 2 by its bit 97.
 */
public final class BankTree {
  public static final int LEAF = -1;

  /** No tree: the filter arranges every row by itself. */
  public static final BankTree NONE = new BankTree(List.of());

  private final List<Integer> preorder;
  private final int[] positions;

  /** For a node, where its subtree for 1 starts; for a leaf, its bank. */
  private final int[] links;

  private int leaves;
  private int depth;

  /**
   * Reads a tree.
   *
   * @throws IllegalArgumentException if the list is not one whole tree, or the tree is too deep
   */
  public BankTree(List<Integer> preorder) {
    this.preorder = List.copyOf(preorder);
    positions = preorder.stream().mapToInt(Integer::intValue).toArray();
    links = new int[positions.length];
    if (positions.length > 0 && link(0, 0) != positions.length) {
      throw new IllegalArgumentException("the tree goes on after its last leaf");
    }
  }

  /** Returns the index after the subtree. */
  private int link(int node, int level) {
    if (node == positions.length) {
      throw new IllegalArgumentException("the tree ends before its last leaf");
    }
    if (positions[node] == LEAF) {
      links[node] = leaves++;
      depth = Math.max(depth, level);
      return node + 1;
    }
    if (positions[node] < 0 || level == ImageFormat.MOST_LEVELS) {
      throw new IllegalArgumentException(
          "node " + node + " of the tree tests no bit, or lies too deep");
    }
    links[node] = link(node + 1, level + 1);
    return link(links[node], level + 1);
  }

  public List<Integer> preorder() {
    return preorder;
  }

  /** The banks that it uses; 0 for {@link #NONE}. */
  public int leaves() {
    return leaves;
  }

  /** The nodes on its longest path. */
  public int depth() {
    return depth;
  }

  /** The bits that the tree tests on a key's way. */
  public Mask pathOf(long[] key) {
    long[] path = new long[key.length];
    int node = 0;
    while (positions[node] != LEAF) {
      path[Bits.word(positions[node])] |= Bits.mask(positions[node]);
      node = child(node, Bits.of(key, positions[node]));
    }
    return Mask.of(path);
  }

  /** The one bank of all a pattern's keys, or -1 if it straddles several or there is no tree. */
  public int bankOf(Pattern pattern) {
    if (leaves == 0) {
      return -1;
    }
    int node = 0;
    while (positions[node] != LEAF) {
      if (!Bits.isFixed(pattern, positions[node])) {
        return -1;
      }
      node = child(node, Bits.of(pattern, positions[node]));
    }
    return links[node];
  }

  /** Tells of each bank that a pattern reaches, and of how many of its free bits lie on the way. */
  public void forEachBank(Pattern pattern, BiConsumer<Integer, Integer> action) {
    visit(0, 0, pattern, action);
  }

  private void visit(int node, int cuts, Pattern pattern, BiConsumer<Integer, Integer> action) {
    if (positions[node] == LEAF) {
      action.accept(links[node], cuts);
    } else if (Bits.isFixed(pattern, positions[node])) {
      visit(child(node, Bits.of(pattern, positions[node])), cuts, pattern, action);
    } else {
      visit(child(node, 0), cuts + 1, pattern, action);
      visit(child(node, 1), cuts + 1, pattern, action);
    }
  }

  private int child(int node, int bit) {
    return bit == 0 ? node + 1 : links[node];
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof BankTree tree && Arrays.equals(positions, tree.positions);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(positions);
  }

  @Override
  public String toString() {
    return preorder.toString();
  }
}
