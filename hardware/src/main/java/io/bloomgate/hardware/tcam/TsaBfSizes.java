package io.bloomgate.hardware.tcam;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterImage.Memory;
import io.bloomgate.filters.internal.BitWriter;
import io.bloomgate.filters.internal.tsabf.AddressFamily;
import io.bloomgate.filters.internal.tsabf.SegmentShape;
import io.bloomgate.filters.internal.tsabf.TsaBfInterpreter;
import io.bloomgate.hardware.Parameters;
import io.bloomgate.hardware.Words;
import io.bloomgate.rules.Keys;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** The parameters of {@code tsa_bf.v}: its hashes, and the read ports that any image has needed. */
final class TsaBfSizes {
  private static final AddressFamily[] FAMILIES = AddressFamily.of(Keys.LAYOUT);
  private static final List<String> FAMILY_NAMES = List.of("IPV4", "IPV6");
  private static final int TAG = Keys.WORDS * Long.SIZE;
  private static final int LAYOUT_NUMBER_BITS = 12;

  private final SegmentShape shape;
  private final int predictWords;
  private final long seed;
  private final BigInteger[] lengths = {BigInteger.ZERO, BigInteger.ZERO};
  private int foreignSlots;
  private int generalSlots;

  TsaBfSizes(FilterImage image, long seed) {
    shape = TsaBfInterpreter.shapeOf(image);
    predictWords = image.memory("predict").depth();
    this.seed = seed;
  }

  void makeRoom(FilterImage image) {
    for (int family = 0; family < lengths.length; family++) {
      lengths[family] = lengths[family].or(Words.at(image.memory("lengths" + family), 0));
    }
    foreignSlots = Math.max(foreignSlots, slotsInUse(image.memory("foreign")));
    generalSlots = Math.max(generalSlots, slotsInUse(image.memory("general")));
  }

  private static int slotsInUse(Memory slots) {
    int count = slots.depth();
    while (count > 0 && !slots.bit(count - 1, 0)) {
      count--;
    }
    return count;
  }

  int leastKeyBits() {
    BitField ipv6 = FAMILIES[1].address();
    return lengths[1].signum() == 0 ? 0 : ipv6.offset() + ipv6.width();
  }

  /** Each prefix length and each slot reads a copy of its own, which nothing charges for. */
  private int segmentCopies() {
    return lengths[0].bitCount() + lengths[1].bitCount() + foreignSlots + generalSlots;
  }

  int latency() {
    return 3 + (1 + foreignSlots + generalSlots) * (1 + 2 * shape.count());
  }

  void set(Parameters parameters, int keyBits, int tcamRows) {
    List<BigInteger> layout = layout(keyBits);
    int words = Math.max(Math.max(shape.depth(), predictWords), Math.max(tcamRows, generalSlots));
    parameters
        .set("ADDRESS_BITS", Words.addressBits(words))
        .set("FOREIGN_SLOTS", foreignSlots)
        .set("GENERAL_SLOTS", generalSlots)
        .set("SEGMENTS", shape.count())
        .set("SEGMENT_COPIES", segmentCopies())
        .set("SEGMENT_WORDS", shape.depth())
        .set("WORD_BITS", shape.wordBits())
        .set("HASH_BITS", shape.hashBits())
        .set("PREDICT_WORDS", predictWords)
        .set("FIELDS", layout.size())
        .setRows("LAYOUT", 3 * LAYOUT_NUMBER_BITS, layout)
        .setRows("MATRIX", keyBits, matrix(keyBits));
    for (int family = 0; family < lengths.length; family++) {
      String name = FAMILY_NAMES.get(family);
      parameters
          .setRows(name + "_LENGTHS", FAMILIES[family].lengths(), List.of(lengths[family]))
          .setRows(name + "_ROWS", shape.hashBits(), rowsAfterLead(FAMILIES[family]));
    }
  }

  /** The fields lie in the order of their places, so those of a short key come first. */
  private static List<BigInteger> layout(int keyBits) {
    List<BigInteger> fields = new ArrayList<>();
    long lengthAt = 1;
    for (BitField field : Keys.LAYOUT.fields()) {
      if (field.offset() < keyBits) {
        long places = lengthAt << LAYOUT_NUMBER_BITS | field.offset();
        fields.add(Words.of(places << LAYOUT_NUMBER_BITS | field.width()));
      }
      lengthAt += BitWriter.widthOf(field.width());
    }
    return fields;
  }

  /** For each bit of each segment's hash, the bits of the key whose parity it is. */
  private List<BigInteger> matrix(int keyBits) {
    List<BigInteger> rows = new ArrayList<>();
    for (int segment = 0; segment < shape.count(); segment++) {
      for (int bit = 0; bit < shape.hashBits(); bit++) {
        long[] taps = new long[keyBits / Long.SIZE];
        for (int place = 0; place < keyBits; place++) {
          taps[place / Long.SIZE] <<= 1;
          taps[place / Long.SIZE] |= shape.row(seed, segment, place) >>> bit & 1;
        }
        rows.add(Words.of(taps));
      }
    }
    return rows;
  }

  private List<BigInteger> rowsAfterLead(AddressFamily family) {
    List<BigInteger> rows = new ArrayList<>();
    for (int segment = 0; segment < shape.count(); segment++) {
      for (int bit = family.leadBits(); bit < family.width(); bit++) {
        rows.add(Words.of(shape.row(seed, segment, family.address().offset() + bit)));
      }
      rows.add(Words.of(shape.row(seed, segment, TAG)));
    }
    return rows;
  }
}
