package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;

/**
 * All that a probe of {@code tsa-bf} reads, and the probe as a chip would make it.
 *
 * <p>Each segment is a stage of a pipeline (Ahmadi and Wong, "K-Stage Pipelined Bloom Filter for
 * Packet Classification"). Say the predict buffer names the lengths 16, 22 and 24. The first stage
 * hashes the address once, and reads a bit for each of the three. If only that of 24 is set, the
 * second reads one bit; if that is clear, the packet is stopped and no later stage does anything.
 */
final class StagedLookup {
  /** An adder of one bit, of which the scaling of a hash to an address is made. */
  private static final int GATES_PER_ADDER_BIT = 6;

  /** Two products of 16 bits with constants: about a dozen adders. */
  private static final int GATES_TO_SPREAD_A_LEAD = 12 * Short.SIZE * GATES_PER_ADDER_BIT;

  /** An AND and an XOR. */
  private static final int GATES_TO_FOLD_A_BIT = 3;

  final long[][] segments;
  final LengthRows predict;

  /** By group of the {@link RulePreprocessor}. */
  final Mask[][] masks;

  /** One for each mask. */
  final int[][] sieves;

  private final SegmentShape shape;
  private final PrefixHashes hashes;
  private final AddressFamily[] families;

  StagedLookup(
      SegmentShape shape,
      PrefixHashes hashes,
      AddressFamily[] families,
      long[][] segments,
      LengthRows predict,
      Mask[][] masks,
      int[][] sieves) {
    this.shape = shape;
    this.hashes = hashes;
    this.families = families;
    this.segments = segments;
    this.predict = predict;
    this.masks = masks;
    this.sieves = sieves;
  }

  /** Counts into {@code counted} unless that is null. */
  int probe(long[] key, Operations counted) {
    int family = AddressFamily.ofKey(families, key);
    int result = 0;
    if (family == AddressFamily.NONE) {
      result = probeMasks(families.length + 1, key, counted, result);
    } else if (masks[family].length > 0) {
      result = probePrefixes(family, key, counted);
    }
    result = probeMasks(families.length, key, counted, result);
    if (counted != null) {
      counted.compare(Short.SIZE * families.length);
    }
    // Up to here a result has counted bits in place of words.
    return Probe.of(Probe.passed(result), Math.ceilDiv(Probe.wordsRead(result), Probe.WORD_BITS));
  }

  private int probePrefixes(int family, long[] key, Operations counted) {
    int row = predict.row(family, families[family].lead(key));
    // A bit for each length that is still a candidate, from the lead's up. IPv6 needs two longs.
    long low = 0;
    long high = 0;
    int rowReads = 0;
    for (int part = 0; part < LengthRows.wordsPerRow(families[family]); part++) {
      rowReads += predict.inUse(family, part) == 0 ? 0 : 1;
      long named = predict.named(family, row, part);
      int shift = part * LengthRows.WORD_BITS;
      low |= shift < Long.SIZE ? named << shift : 0;
      high |= shift < Long.SIZE ? named >>> 1 >>> ~shift : named << shift;
    }
    int stages = 0;
    int tested = 0;
    for (; stages < segments.length && (low | high) != 0; stages++) {
      tested += Long.bitCount(low) + Long.bitCount(high);
      low = survivors(stages, family, key, low, 0);
      high = high == 0 ? 0 : survivors(stages, family, key, high, Long.SIZE);
    }
    int reads = shape.sharesWords() ? stages : tested;
    if (counted != null) {
      counted.read(predict.memoryBits(), LengthRows.WORD_BITS, rowReads);
      counted.add(Operation.GATE, predict.sharesRows(family) ? GATES_TO_SPREAD_A_LEAD : 0);
      counted.add(
          Operation.PREFIX_H3_TERM, (long) stages * families[family].width() * shape.hashBits());
      counted.select(tested * shape.hashBits(), families[family].lengths());
      countStages(counted, masks[family][0], stages, reads, tested);
    }
    return Probe.of((low | high) != 0, rowReads * LengthRows.WORD_BITS + reads * shape.wordBits());
  }

  /** Those of some candidate lengths whose bit is set in one segment. */
  private long survivors(int segment, int family, long[] key, long candidates, int firstColumn) {
    BitField address = families[family].address();
    int lead = families[family].leadBits();
    long ofLead = hashOfLead(segment, family, masks[family][0], key);
    long sum = ofLead;
    int summed = lead;
    for (long left = candidates; left != 0; left &= left - 1) {
      int length = lead + firstColumn + Long.numberOfTrailingZeros(left);
      sum ^= hashes.ofBits(segment, key, address, summed, length);
      summed = length;
      if (!isSet(segment, position(ofLead, sum ^ hashes.ofTag(segment, address, length)))) {
        candidates ^= Long.lowestOneBit(left);
      }
    }
    return candidates;
  }

  /** Goes on from a result until a mask passes the key. */
  private int probeMasks(int group, long[] key, Operations counted, int result) {
    Mask[] list = masks[group];
    for (int i = 0; i < list.length && !Probe.passed(result); i++) {
      if (counted != null) {
        counted.add(Operation.GATE, (long) GATES_TO_FOLD_A_BIT * Shapes.bits(list[i]));
        counted.select(1, Sieves.BITS);
      }
      if ((sieves[group][i] & Sieves.bitOf(list[i], key)) != 0) {
        result += probeMask(list[i], key, counted);
      }
    }
    return result;
  }

  private int probeMask(Mask mask, long[] key, Operations counted) {
    int stages = 0;
    boolean passed = true;
    for (; stages < segments.length && passed; stages++) {
      passed = isSet(stages, positionUnder(stages, mask, key));
    }
    if (counted != null) {
      countStages(counted, mask, stages, stages, stages);
    }
    return Probe.of(passed, stages * shape.wordBits());
  }

  private void countStages(Operations counted, Mask mask, int stages, int reads, int tested) {
    int maskBits = Shapes.bits(mask);
    counted.add(Operation.HASH, stages);
    counted.add(Operation.H3_TERM, (long) stages * maskBits * shape.hashBits());
    // A product with the depth is an adder for each of its set bits but the first.
    long addressGates =
        (Integer.bitCount(shape.depth()) - 1L) * shape.addressBits() * GATES_PER_ADDER_BIT;
    counted.add(Operation.GATE, maskBits + reads * addressGates + (long) tested * shape.hashBits());
    counted.read(shape.segmentBits(), shape.wordBits(), reads);
    counted.select(tested, shape.wordBits());
  }

  /** Where a prefix of a key's address has its bit in a segment, with these other fields. */
  int positionOfPrefix(int segment, int family, Mask fields, long[] key, int length) {
    BitField address = families[family].address();
    long ofLead = hashOfLead(segment, family, fields, key);
    long sum = ofLead ^ hashes.ofBits(segment, key, address, families[family].leadBits(), length);
    return position(ofLead, sum ^ hashes.ofTag(segment, address, length));
  }

  /** Where a key has its bit in a segment, under a general or a foreign mask. */
  int positionUnder(int segment, Mask mask, long[] key) {
    long hash = hashes.ofTaggedFields(segment, key, mask);
    return position(hash, hash);
  }

  private long hashOfLead(int segment, int family, Mask fields, long[] key) {
    AddressFamily addresses = families[family];
    return hashes.ofFields(segment, key, fields)
        ^ hashes.ofBits(segment, key, addresses.address(), 0, addresses.leadBits());
  }

  private int position(long ofLead, long ofCodeword) {
    int word = shape.address(shape.sharesWords() ? ofLead : ofCodeword);
    return word * shape.wordBits() + ((int) ofCodeword & shape.wordBits() - 1);
  }

  private boolean isSet(int segment, int position) {
    return (segments[segment][position >>> 6] >>> position & 1) != 0;
  }
}
