package io.bloomgate.filters;

import java.util.List;

/** What a chip does besides reading and writing its memories. Each is a sum that has one price. */
public enum Operation {
  /** Hashes of any kind. Only counted: what each is made of has the price. */
  HASH,
  /** Products of two 64-bit numbers. */
  MULTIPLY,
  /** Products of a 64-bit number and a constant. */
  CONSTANT_MULTIPLY,
  /** Input bits times output bits of H3 hashes, which XOR a random row for each set input bit. */
  H3_TERM,
  /** The same of an H3 hash whose partial sums give the hash of every prefix of its input. */
  PREFIX_H3_TERM,
  /** Inputs of the multiplexers that pick a bit: one bit of 104 counts 104. */
  SELECT,
  /** Other logic, in two-input gates. */
  GATE,
  /** Windows of a ribbon filter whose parity is taken. */
  RIBBON_WINDOW,
  /** Banks of a TCAM that wake. An unbanked TCAM is one bank. */
  BANK,
  /** Rows of a TCAM that are searched. Only counted: their cells have the price. */
  ROW,
  /** Rows searched, times the bits of the key. */
  CELL,
  /** Bits sent between banks, times the distance in widths of a TCAM's cell. */
  WIRE,
  /** Rows of a TCAM that are written. */
  ROW_WRITE,
  /** Rows written, times the bits of the key. */
  CELL_WRITE,
  /** Rows moved within a TCAM. Only counted: their writes have the price. */
  MOVE;

  public static final List<Operation> ALL = List.of(values());
}
