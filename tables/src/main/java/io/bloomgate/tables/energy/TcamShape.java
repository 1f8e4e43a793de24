package io.bloomgate.tables.energy;

import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;

/**
 * A TCAM of equal banks that fill a square. A key crosses the side of that square to reach a bank,
 * and the bank's answer crosses it again. One bank alone is charged no wire, which favours the
 * unbanked TCAM that every design is compared with.
 *
 * <p>In several banks rows stand in any order and carry their priorities. A bank finds the highest
 * of its matches bit by bit on wired-or lines, which is charged as 16 more cells in every row.
 */
public record TcamShape(int banks, int bankRows, int keyBits) implements TableShape {
  /** A row's drivers and its part of the priority encoder take the room of so many cells. */
  private static final int CELLS_BESIDE_A_ROW = 50;

  private static final int PRIORITY_BITS = 16;

  public static TcamShape unbanked(int entries, int keyBits) {
    return new TcamShape(1, entries, keyBits);
  }

  @Override
  public int rows() {
    return banks * bankRows;
  }

  /** Each bank answers with a priority and a row, and a comparator keeps the best. */
  @Override
  public void search(Operations counted, int banksWoken) {
    long rowsSearched = (long) banksWoken * bankRows;
    counted.add(Operation.BANK, banksWoken);
    counted.add(Operation.ROW, rowsSearched);
    counted.add(Operation.CELL, rowsSearched * rowBits());
    if (banks > 1) {
      int rowNumberBits = Integer.SIZE - Integer.numberOfLeadingZeros(rows());
      counted.add(Operation.WIRE, side() * banksWoken * (keyBits + PRIORITY_BITS + rowNumberBits));
      counted.compare(PRIORITY_BITS * banksWoken);
    }
  }

  /** A row is a value and a mask, so twice the key's bits travel to it. */
  @Override
  public void write(Operations counted, int entries) {
    counted.add(Operation.ROW_WRITE, entries);
    counted.add(Operation.CELL_WRITE, (long) entries * rowBits());
    counted.add(Operation.WIRE, banks > 1 ? side() * entries * (keyBits + rowBits()) : 0);
  }

  /** Reading a row out is charged as a write. */
  public void move(Operations counted, int entries) {
    counted.add(Operation.MOVE, entries);
    write(counted, 2 * entries);
  }

  private int rowBits() {
    return keyBits + (banks > 1 ? PRIORITY_BITS : 0);
  }

  private long side() {
    return (long) Math.sqrt((double) rows() * (rowBits() + CELLS_BESIDE_A_ROW));
  }
}
