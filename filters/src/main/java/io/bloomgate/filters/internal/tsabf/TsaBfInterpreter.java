package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterImage.Memory;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.internal.BitWriter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Answers lookups from an image of {@code tsa-bf} alone, a bit at a time, as docs/tsa-bf.md words
 * it. It is the slow and obvious twin of {@link StagedLookup}, and of a circuit.
 */
public final class TsaBfInterpreter {
  private final FilterImage image;
  private final KeyLayout layout;
  private final long seed;
  private final SegmentShape shape;

  /** Takes the seed of the filter's settings. */
  public TsaBfInterpreter(FilterImage image, KeyLayout layout, long seed) {
    this.image = image;
    this.layout = layout;
    this.seed = seed;
    shape = shapeOf(image);
  }

  public static SegmentShape shapeOf(FilterImage image) {
    List<Memory> segments =
        image.memories().stream().filter(one -> one.name().startsWith("segment")).toList();
    return new SegmentShape(
        segments.size(), segments.getFirst().depth(), segments.getFirst().width());
  }

  /** Whether the key passes. Counts the reads of memories, and no logic. */
  public boolean passes(long[] key, Operations reads) {
    int family = AddressFamily.ofKey(AddressFamily.of(layout), key);
    boolean passes =
        family == AddressFamily.NONE
            ? anyMaskPasses(image.memory("foreign"), key, reads)
            : prefixPasses(family, key, reads);
    return passes || anyMaskPasses(image.memory("general"), key, reads);
  }

  private boolean anyMaskPasses(Memory masks, long[] key, Operations reads) {
    for (int slot = 0; slot < masks.depth(); slot++) {
      if (masks.bit(slot, 0) && maskPasses(masks, slot, key, reads)) {
        return true;
      }
    }
    return false;
  }

  private boolean prefixPasses(int family, long[] key, Operations reads) {
    Memory fields = image.memory("families");
    if (!fields.bit(family, 0)) {
      return false;
    }
    BitSet others = new BitSet();
    for (int i = 0; i < layout.fields().size(); i++) {
      BitField field = layout.fields().get(i);
      others.or(bitsOf(key, field, fields.bit(family, 1 + i) ? field.width() : 0));
    }
    AddressFamily addresses = AddressFamily.of(layout)[family];
    BitField address = addresses.address();
    BitSet lead = bitsOf(key, address, addresses.leadBits());
    lead.or(others);
    List<Integer> lengths = predictedLengths(family, addresses, key, reads);
    for (int segment = 0; segment < shape.count() && !lengths.isEmpty(); segment++) {
      countReads(reads, shape.sharesWords() ? 1 : lengths.size());
      for (Integer length : List.copyOf(lengths)) {
        BitSet codeword = bitsOf(key, address, length);
        codeword.or(others);
        if (length < address.width()) {
          codeword.set(address.offset() + length);
          codeword.set(layout.words() * Long.SIZE);
        }
        if (!isSet(segment, shape.sharesWords() ? lead : codeword, codeword)) {
          lengths.remove(length);
        }
      }
    }
    return !lengths.isEmpty();
  }

  private List<Integer> predictedLengths(
      int family, AddressFamily addresses, long[] key, Operations reads) {
    Memory predict = image.memory("predict");
    Memory inUse = image.memory("lengths" + family);
    int stride = LengthRows.wordsPerRow(addresses);
    int rows = predict.depth() / stride;
    int lead = addresses.lead(key);
    int row =
        rows >= 1 << addresses.leadBits()
            ? lead
            : ((lead * LengthRows.SPREAD & 0xffff) * rows) >> 16;
    List<Integer> lengths = new ArrayList<>();
    BitSet wordsRead = new BitSet();
    for (int column = 0; column < inUse.width(); column++) {
      int word = row * stride + column / predict.width();
      if (inUse.bit(0, column)) {
        wordsRead.set(word);
        if (predict.bit(word, column % predict.width())) {
          lengths.add(addresses.leadBits() + column);
        }
      }
    }
    reads.read((long) predict.width() * predict.depth(), predict.width(), wordsRead.cardinality());
    return lengths;
  }

  private boolean maskPasses(Memory masks, int slot, long[] key, Operations reads) {
    BitSet mask = new BitSet();
    BitSet codeword = new BitSet();
    for (int i = 0, at = 1; at < masks.width(); i++) {
      BitField field = layout.fields().get(i);
      int length = (int) masks.field(slot, at, BitWriter.widthOf(field.width()));
      at += BitWriter.widthOf(field.width());
      mask.set(field.offset(), field.offset() + length);
      codeword.or(bitsOf(key, field, length));
    }
    int folded =
        codeword.stream()
            .map(bit -> 1 << (Long.SIZE - 1 - bit % Long.SIZE) % Sieves.INDEX_BITS)
            .reduce(0, (a, b) -> a ^ b);
    if (!image.memory(masks.name() + ".sieves").bit(slot, folded)) {
      return false;
    }
    mask.stream()
        .map(bit -> bit + 1)
        .filter(next -> next % Long.SIZE > 0 && !mask.get(next))
        .forEach(codeword::set);
    for (int segment = 0; segment < shape.count(); segment++) {
      countReads(reads, 1);
      if (!isSet(segment, codeword, codeword)) {
        return false;
      }
    }
    return true;
  }

  private void countReads(Operations reads, int times) {
    reads.read(shape.segmentBits(), shape.wordBits(), times);
  }

  private boolean isSet(int segment, BitSet picksWord, BitSet picksBit) {
    int bit = (int) (hash(segment, picksBit) % shape.wordBits());
    return image.memory("segment" + segment).bit(shape.address(hash(segment, picksWord)), bit);
  }

  private long hash(int segment, BitSet input) {
    return input.stream()
        .mapToLong(bit -> shape.row(seed, segment, bit))
        .reduce(0, (a, b) -> a ^ b);
  }

  /** The set bits among a field's first, by their places in the key. */
  private static BitSet bitsOf(long[] key, BitField field, int length) {
    BitSet bits = new BitSet();
    for (int bit = field.offset(); bit < field.offset() + length; bit++) {
      bits.set(bit, key[bit / Long.SIZE] << bit % Long.SIZE < 0);
    }
    return bits;
  }
}
