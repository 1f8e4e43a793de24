package io.bloomgate.core.cache;

import io.bloomgate.core.cache.Popularity.Region;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.FilteredTable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Keeps a switch's tree in step with its policy and its traffic. At growing intervals it trains
 * another on the recent regions, and offers it if the hits that it would gain are worth the entries
 * that a swap removes.
 */
final class TreeKeeper {
  /** The first tree is trained on this many regions for each leaf. */
  private static final int REGIONS_PER_LEAF = 4;

  /** The interval doubles, up to so many punts for each entry. */
  private static final int LONGEST_WAIT = 16;

  private static final int PUNTS_PER_CROWDING = 7;

  /** The share of all packets that a new tree must turn from punts to hits. */
  private static final double LEAST_GAIN = 0.015;

  /**
   * What a cache has to fill.
   *
   * @param leaves the banks for the tree
   * @param entries the most entries in all of them together
   */
  record Room(int leaves, int bankRows, int entries) {
    /** Leaves banks for the table's other entries, and for those that fit no leaf. */
    static Room of(FilteredTable<?> table, int others, int entries) {
      int bankRows = table.bankRows();
      int banks = table.mostTreeLeaves() - Math.ceilDiv(others + bankRows / 2, bankRows);
      // A few more rows than entries take up what the tree spreads unevenly.
      int wanted = Math.ceilDiv(entries + entries / 12, bankRows);
      return new Room(Math.min(banks, wanted), bankRows, entries);
    }

    /** A few banks need no tree, and for very many the forest is as good and quicker to make. */
    boolean suitsTree() {
      return leaves >= 2 && leaves <= Banking.MOST_LEAVES && (long) leaves * bankRows >= entries;
    }
  }

  private record Piece(int bank, double weight) {}

  private long wait;
  private long punts;

  /** Looks again soon, as the policy or the table has changed. */
  void restart() {
    wait = 0;
    punts = 0;
  }

  /** A bank was full while much of the table was free, so the next look comes sooner. */
  void crowded() {
    wait -= PUNTS_PER_CROWDING;
  }

  /** Counts a punt, and returns a tree if the present one should give way to it. */
  Optional<BankTree> punted(BankTree present, Collection<Region> regions, Room room) {
    if (!room.suitsTree()) {
      return present.leaves() == 0 ? Optional.empty() : Optional.of(BankTree.NONE);
    }
    int least = REGIONS_PER_LEAF * room.leaves;
    // A tree may crowd even a few regions into one bank, so then a few are enough to train on.
    int leastRegions = present.leaves() == 0 ? least : Math.max(2, room.bankRows);
    if (++punts < Math.max(wait, least) || regions.size() < leastRegions) {
      return Optional.empty();
    }
    wait = Math.min(2 * punts, (long) LONGEST_WAIT * room.entries);
    punts = 0;
    BankTree trained = TreeTrainer.train(regions, room.leaves, room.entries);
    boolean better =
        present.leaves() == 0
            || present.leaves() > room.leaves
            || hits(trained, regions, room) > hits(present, regions, room) + LEAST_GAIN;
    return better ? Optional.of(trained) : Optional.empty();
  }

  /** The share of the regions' packets that would hit, if each bank held its busiest entries. */
  private static double hits(BankTree tree, Collection<Region> regions, Room room) {
    List<Piece> pieces = new ArrayList<>();
    double all = 0;
    for (Region region : regions) {
      all += region.weight;
      tree.forEachBank(
          region.pattern,
          (bank, cuts) -> pieces.add(new Piece(bank, Math.scalb(region.weight, -cuts))));
    }
    pieces.sort(Comparator.comparingDouble(Piece::weight).reversed());
    int[] rows = new int[tree.leaves()];
    int held = 0;
    double hit = 0;
    for (Piece piece : pieces) {
      if (held < room.entries && rows[piece.bank]++ < room.bankRows) {
        held++;
        hit += piece.weight;
      }
    }
    return hit / all;
  }
}
