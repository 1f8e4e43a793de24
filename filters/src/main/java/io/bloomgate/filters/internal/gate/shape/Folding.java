package io.bloomgate.filters.internal.gate.shape;

/**
 * Which pieces of port ranges are put together again. A range reaches a filter as up to 30 prefixes
 * per port, each with a mask of its own; folded, most of them become one key.
 *
 * @param wide prefixes of fewer than 8 bits that lie above 1023 become "any port above 1023"
 * @param narrow longer prefixes above 1023, short of a whole port, are cut to 8 bits
 */
public record Folding(boolean wide, boolean narrow) {
  public static final Folding NONE = new Folding(false, false);
}
