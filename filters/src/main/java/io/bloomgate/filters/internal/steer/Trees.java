package io.bloomgate.filters.internal.steer;

import static io.bloomgate.filters.internal.steer.ImageFormat.link;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.steer.Checks.Window;
import java.util.ArrayList;
import java.util.List;

/**
 * The trees of a forest, and the order in which a change to one reaches the image: a word is
 * written before the link to it, and freed after the last link to it is gone. So a lookup between
 * any two writes sees the tree from before the change or from after it.
 */
final class Trees {
  /** A check that passes more than this share of keys costs more than it saves. */
  private static final double USELESS = 0.7;

  private static final int MOST_BANKS_OF_SMALL_TCAM = 256;

  /** A table has wide rules if more than one row in so many falls from the first tree. */
  private static final int ROWS_PER_LATER_ROW = 32;

  /** What a forest asks of the chip, beyond writing its image. */
  interface Chip {
    /** For a forest that is only being planned. */
    Chip NONE = new Chip() {};

    default void write(Row row, int bank) {}

    /** Copies rows to a bank, has the image lead there, and only then erases the old copies. */
    default void move(List<Row> rows, int bank, Runnable relink) {
      relink.run();
    }

    /** The last link to some word is gone, and the word may be written over. */
    default void unlinked() {}

    default void alwaysSearched(int bank, boolean always) {}
  }

  final SteerImage image;
  final List<Node> roots = new ArrayList<>();
  final BitOdds odds;
  Chip chip = Chip.NONE;
  private boolean checksFirstTree;

  Trees(SteerImage image, BitOdds odds) {
    this.image = image;
    this.odds = odds;
    checksFirstTree = !isLarge();
  }

  /**
   * A large TCAM's image fills memories that are dear to read. So it does with fewer words: no
   * checks in the first tree, fuller leaves there, and no tree that only spares a check.
   */
  boolean isLarge() {
    return image.format.banks() > MOST_BANKS_OF_SMALL_TCAM;
  }

  /** A new tree of one empty leaf, or null if there can be no more. */
  Node plant() {
    if (roots.size() == ImageFormat.MOST_TREES) {
      return null;
    }
    roots.add(new Node(roots.size(), null));
    return roots.getLast();
  }

  /** The leaf of a tree that all a row's keys reach, or null if they part on the way. */
  static Node leafOf(Row row, Node root) {
    Node node = root;
    while (!node.isLeaf()) {
      if (!Bits.isFixed(row.pattern, node.position)) {
        return null;
      }
      node = node.child(Bits.of(row.pattern, node.position));
    }
    return node;
  }

  /** Brings the image up to date with a leaf's rows and bank. */
  void update(Node leaf, boolean moved) {
    leaf.isIndivisible = false;
    Window window = windowFor(leaf);
    if (!moved && leaf.address != Node.NONE && window.equals(leaf.window)) {
      long bitmap = window.bitmapOf(leaf.rows);
      if (bitmap != leaf.bitmap) {
        leaf.bitmap = bitmap;
        image.writeBitmap(leaf.tree, leaf.address, bitmap);
      }
      return;
    }
    int oldCheck = leaf.address;
    relink(leaf, writeLeaf(leaf, window));
    freeCheck(leaf.tree, oldCheck);
  }

  /** The window that a leaf's check should have, which is none where a check would not pay. */
  Window windowFor(Node leaf) {
    if (leaf.rows.isEmpty() || leaf.given || !isChecked(leaf.tree)) {
      return Window.NONE;
    }
    long common = 1;
    for (int word = 0; word < leaf.rows.getFirst().pattern.mask().length(); word++) {
      long fixed = Row.fixedByAll(leaf.rows, word);
      common += fixed == 0 ? 0 : Hashing.combine(word, fixed);
    }
    if (common == leaf.windowChosenFor
        && leaf.address != Node.NONE
        && leaf.window.isFixedBy(leaf.rows.getLast().pattern)) {
      return leaf.window;
    }
    leaf.windowChosenFor = common;
    BitOdds.Choice choice = odds.choose(leaf, leaf.rows);
    return choice.passed() > USELESS ? Window.NONE : choice.window();
  }

  boolean isChecked(int tree) {
    return tree > 0 || checksFirstTree;
  }

  /**
   * A hit reads the first tree's check in vain, so those checks pay only by stopping misses. In a
   * table with wide rules few packets miss, and those that do wake the wide rules' bank anyway.
   */
  void expectLaterRows(int later, int rows) {
    checksFirstTree &= later <= rows / ROWS_PER_LATER_ROW;
  }

  /** Writes a leaf's check, if it is to have one, at a new address. Returns the link to use. */
  private int writeLeaf(Node leaf, Window window) {
    leaf.address = window.equals(Window.NONE) ? Node.NONE : image.allocateCheck(leaf.tree);
    if (leaf.address == Node.NONE) {
      leaf.window = Window.NONE;
      return leaf.rows.isEmpty() ? ImageFormat.NOTHING : link(ImageFormat.BANK, leaf.bank);
    }
    leaf.window = window;
    leaf.bitmap = window.bitmapOf(leaf.rows);
    image.writeCheck(leaf.tree, leaf.address, leaf.bank, window, leaf.bitmap);
    return link(ImageFormat.CHECK, leaf.address);
  }

  /** Parts a leaf by a bit that all its rows fix, into two in the same bank, if memory allows. */
  boolean split(Node leaf) {
    if (leaf.isIndivisible || !image.hasRoomForNode(leaf.tree, leaf.level)) {
      return false;
    }
    int position = Splits.best(leaf.rows, false);
    leaf.isIndivisible = position == Node.NONE;
    if (leaf.isIndivisible) {
      return false;
    }
    int oldCheck = leaf.address;
    int bank = leaf.bank;
    leaf.branch(position, image.allocateNode(leaf.tree, leaf.level));
    for (Node child : List.of(leaf.zero, leaf.one)) {
      child.bank = bank;
      child.link = writeLeaf(child, windowFor(child));
    }
    linkNode(leaf);
    freeCheck(leaf.tree, oldCheck);
    return true;
  }

  /** Makes one leaf of a node whose children are leaves with all their rows in one bank. */
  void merge(Node node, int bank) {
    final int oldNode = node.address;
    node.position = Node.NONE;
    node.address = Node.NONE;
    node.bank = bank;
    node.rows = new ArrayList<>(node.zero.rows);
    node.rows.addAll(node.one.rows);
    relink(node, writeLeaf(node, windowFor(node)));
    chip.unlinked();
    image.freeNode(node.tree, node.level, oldNode);
    freeCheck(node.tree, node.zero.address);
    freeCheck(node.tree, node.one.address);
    node.zero = null;
    node.one = null;
  }

  /** Writes a node that has an address, and links to it. */
  void linkNode(Node node) {
    writeNode(node);
    relink(node, link(ImageFormat.NODE, node.address));
  }

  private void relink(Node node, int link) {
    if (node.link == link) {
      return;
    }
    node.link = link;
    if (node.parent == null) {
      image.writeRoot(node.tree, link);
    } else {
      writeNode(node.parent);
    }
  }

  private void writeNode(Node node) {
    image.writeNode(
        node.tree, node.level, node.address, node.position, node.zero.link, node.one.link);
  }

  private void freeCheck(int tree, int address) {
    if (address != Node.NONE) {
      chip.unlinked();
      image.freeCheck(tree, address);
    }
  }
}
