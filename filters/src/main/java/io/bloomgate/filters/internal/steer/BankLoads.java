package io.bloomgate.filters.internal.steer;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** What a forest has put in each bank. Banks that were never used take no memory. */
final class BankLoads {
  /** One bank's contents. */
  static final class Bank {
    final List<Node> leaves = new ArrayList<>();
    int rows;

    /** Rows that no tree holds, for which the bank is always searched. */
    int spilt;
  }

  private final int banks;
  private final int bankRows;

  /** So many of the first banks belong to the controller's tree. */
  private final int given;

  private final List<Bank> used = new ArrayList<>();

  /** The banks that hold a spilt row, and have room for more. */
  private final BitSet openToSpills = new BitSet(0);

  /** For each number of rows, the used banks that hold so many. */
  private final List<BitSet> byRows;

  BankLoads(int banks, int bankRows, int given) {
    this.banks = banks;
    this.bankRows = bankRows;
    this.given = given;
    byRows = Stream.generate(() -> new BitSet(0)).limit(bankRows + 1L).toList();
    get(Math.max(0, given - 1));
  }

  Bank get(int bank) {
    while (used.size() <= bank) {
      byRows.getFirst().set(used.size());
      used.add(new Bank());
    }
    return used.get(bank);
  }

  int free(int bank) {
    return bankRows - get(bank).rows;
  }

  void change(int bank, int rows) {
    Bank changed = get(bank);
    byRows.get(changed.rows).clear(bank);
    changed.rows += rows;
    byRows.get(changed.rows).set(bank);
    openToSpills.set(bank, changed.spilt > 0 && changed.rows < bankRows);
  }

  /** The bank with the most room, which may be none. The controller's banks are a last resort. */
  int emptiest() {
    if (used.size() < banks && byRows.getFirst().nextSetBit(given) < 0) {
      return used.size();
    }
    int bank = emptiestFrom(given);
    return bank >= 0 ? bank : Math.max(0, emptiestFrom(0));
  }

  /** A bank for a spilt row: one that is always searched, if such a bank has room. */
  int alwaysSearchedWithRoom() {
    int bank = openToSpills.nextSetBit(0);
    return bank >= 0 ? bank : emptiest();
  }

  /** Tells whether the bank then holds any spilt row. */
  boolean changeSpilt(int bank, int rows) {
    get(bank).spilt += rows;
    openToSpills.set(bank, get(bank).spilt > 0 && free(bank) > 0);
    return get(bank).spilt > 0;
  }

  int rows() {
    return used.stream().mapToInt(bank -> bank.rows).sum();
  }

  List<Node> leaves() {
    return used.stream().flatMap(bank -> bank.leaves.stream()).toList();
  }

  private int emptiestFrom(int first) {
    for (int rows = 0; rows < bankRows; rows++) {
      int bank = byRows.get(rows).nextSetBit(first);
      if (bank >= 0) {
        return bank;
      }
    }
    return -1;
  }
}
