package io.bloomgate.filters.internal.gate.shape;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import java.util.ArrayList;
import java.util.List;

/**
 * Facts about a key that cost no memory read: its address family, and whether each 16-bit field is
 * above 1023. A mask whose rules all need a trait is not probed for a key that lacks it.
 *
 * <p>Each test compares some bits of one word with a value, and gives one of two trait bits: bit
 * {@code 2 * test} if they are equal, and the next if they differ.
 */
public final class Traits {
  /** The width of a set of traits. */
  public static final int BITS = 16;

  private static final int MOST_FAMILIES = 3;
  private static final int PORT_BITS = 16;
  private static final long ABOVE_WELL_KNOWN = 0xfc00;
  private static final long UPPER_BYTE = 0xff00;
  private static final int TEST_LONGS = 4;

  private record Test(int word, long mask, long value) {}

  private final int words;
  private final List<Test> tests = new ArrayList<>();
  private final List<BitField> ports = new ArrayList<>();
  private final int families;

  public Traits(KeyLayout layout) {
    words = layout.words();
    for (KeyLayout.Destination destination : layout.destinations()) {
      Pattern family = destination.family();
      int last = family.mask().length() - 1;
      if (last >= 0 && tests.size() < MOST_FAMILIES) {
        tests.add(new Test(last, family.mask().word(last), family.value(last)));
      }
    }
    families = tests.size();
    for (BitField field : layout.fields()) {
      if (field.width() == PORT_BITS && tests.size() < BITS / 2) {
        ports.add(field);
        tests.add(new Test(field.word(), ABOVE_WELL_KNOWN << field.shift(), 0));
      }
    }
  }

  /** The traits that tell address families apart. */
  public int ofFamilies() {
    return (1 << (2 * families)) - 1;
  }

  /** The tests that give these traits, in the form that {@link #of} runs. */
  public long[] compile(int wanted) {
    List<Long> code = new ArrayList<>();
    for (int i = 0; i < tests.size(); i++) {
      if ((wanted >>> (2 * i) & 3) != 0) {
        Test test = tests.get(i);
        code.addAll(List.of((long) test.word, test.mask, test.value, 2L * i));
      }
    }
    return code.stream().mapToLong(Long::longValue).toArray();
  }

  public static int of(long[] compiled, long[] key) {
    int traits = 0;
    for (int at = 0; at < compiled.length; at += TEST_LONGS) {
      long difference = (key[(int) compiled[at]] & compiled[at + 1]) ^ compiled[at + 2];
      traits |= 1 << (compiled[at + 3] + ((difference | -difference) >>> 63));
    }
    return traits;
  }

  /** Whether any folding could change the rule's shape. */
  public boolean hasPortPrefix(Pattern rule) {
    for (int i = 0; i < ports.size(); i++) {
      if (foldableBits(rule, i) != 0) {
        return true;
      }
    }
    return false;
  }

  public Shape shapeOf(Pattern rule, Folding folding) {
    int needs = familyOf(rule);
    long[] folded = rule.mask().length() > words ? rule.mask().toArray(words) : null;
    for (int i = 0; i < ports.size() && (folding.wide() || folding.narrow()); i++) {
      long fixed = foldableBits(rule, i);
      boolean wide = Long.bitCount(fixed) < Byte.SIZE;
      if (fixed != 0 && (wide ? folding.wide() : folding.narrow())) {
        folded = folded == null ? rule.mask().toArray(words) : folded;
        ports.get(i).set(folded, 0, wide ? 0 : fixed & UPPER_BYTE);
        needs |= wide ? 2 << (2 * (families + i)) : 0;
      }
    }
    return new Shape(folded == null ? rule.mask() : Mask.of(folded), needs);
  }

  /** The rule's mask on a port if it fixes part of it, above 1023; otherwise 0. */
  private long foldableBits(Pattern rule, int index) {
    BitField port = ports.get(index);
    long fixed = rule.mask().word(port.word()) >>> port.shift() & port.ones();
    boolean high = (rule.value(port.word()) >>> port.shift() & ABOVE_WELL_KNOWN) != 0;
    return high && fixed != port.ones() ? fixed : 0;
  }

  /** The one family that the rule lies in, or else all those that it lies outside. */
  private int familyOf(Pattern rule) {
    int outside = 0;
    for (int i = 0; i < families; i++) {
      Test test = tests.get(i);
      long shared = rule.mask().word(test.word) & test.mask;
      if (((rule.value(test.word) ^ test.value) & shared) != 0) {
        outside |= 2 << (2 * i);
      } else if (shared == test.mask) {
        return 1 << (2 * i);
      }
    }
    return outside;
  }
}
