package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import java.math.BigInteger;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * The chip of docs/steer.md, bit by bit. It shares no code with the filter, and knows only an image
 * and the writes that follow it.
 */
public final class PlainChip implements WriteListener {
  private record Rule(Pattern pattern, int priority) {}

  private final Map<String, Map<Integer, BigInteger>> memories = new HashMap<>();
  private final Map<Integer, Rule> rows = new HashMap<>();
  private final boolean hasImage;
  private final int banks;
  private final int linkBits;
  private final int wordBits;
  private final FilterImage image;
  private Operations reads;
  private Runnable afterWrite = () -> {};

  /** A chip with this image, for keys of so many words. */
  public PlainChip(FilterImage image, int keyWords) {
    for (FilterImage.Memory memory : image.memories()) {
      for (int address = 0; address < memory.depth(); address++) {
        BitSet word = new BitSet();
        for (int bit = 0; bit < memory.width(); bit++) {
          word.set(bit, memory.bit(address, bit));
        }
        wordWritten(memory.name(), address, word.toLongArray());
      }
    }
    this.image = image;
    hasImage = image.bits() > 0;
    banks = hasImage ? image.memory("always").depth() : 0;
    linkBits = hasImage ? image.memory("roots").width() : 0;
    wordBits = BigInteger.valueOf(keyWords - 1).bitLength();
  }

  void afterEachWrite(Runnable check) {
    afterWrite = check;
  }

  /** Whether it wakes any bank. Reads of nodes and checks are counted; registers are not read. */
  public boolean passes(long[] key, Operations counted) {
    reads = counted;
    return searchesAll() || !banks(key).isEmpty();
  }

  private boolean searchesAll() {
    return !hasImage || read("all", 0).testBit(0);
  }

  Set<Integer> banks(long[] key) {
    Set<Integer> named = new TreeSet<>();
    for (int bank = 0; bank < banks; bank++) {
      if (searchesAll() || read("always", bank).testBit(0)) {
        named.add(bank);
      }
    }
    for (int tree = 0; tree < 8 && !searchesAll(); tree++) {
      walk(tree, key).ifPresent(named::add);
    }
    return named;
  }

  private OptionalInt walk(int tree, long[] key) {
    int link = read("roots", tree).intValueExact();
    for (int level = 0; link % 4 == 3; level++) {
      BigInteger node = read("tree" + tree + ".level" + level, link / 4);
      int position = field(node, 0, wordBits + 6);
      int bit = (int) (key[position / 64] >>> (63 - position % 64)) & 1;
      link = field(node, wordBits + 6 + bit * linkBits, linkBits);
    }
    if (link % 4 != 2) {
      return link % 4 == 1 ? OptionalInt.of(link / 4) : OptionalInt.empty();
    }
    BigInteger check = read("tree" + tree + ".checks", link / 4);
    long word = key[field(check, 52, wordBits)];
    long window = 0;
    for (int bit = 0; bit < 64; bit++) {
      int length = field(check, 32 + 5 * (bit / 16), 5);
      window |= bit % 16 >= 16 - length ? word & 1L << bit : 0;
    }
    return check.testBit(remainder(window, 0b100101)) && check.testBit(remainder(window, 0b111101))
        ? OptionalInt.of(check.shiftRight(52 + wordBits).intValueExact())
        : OptionalInt.empty();
  }

  private static int remainder(long dividend, int polynomial) {
    int remainder = 0;
    for (int bit = 63; bit >= 0; bit--) {
      remainder = remainder << 1 | ((int) (dividend >>> bit) & 1);
      remainder ^= remainder >= 32 ? polynomial : 0;
    }
    return remainder;
  }

  /** The highest priority among the matching rows of the banks that it names. */
  OptionalInt winner(long[] key, int bankRows) {
    IntStream searched =
        searchesAll()
            ? rows.keySet().stream().mapToInt(row -> row)
            : banks(key).stream()
                .flatMapToInt(b -> IntStream.range(b * bankRows, (b + 1) * bankRows));
    return searched
        .filter(row -> rows.containsKey(row) && rows.get(row).pattern.matches(key))
        .map(row -> rows.get(row).priority)
        .max();
  }

  int rowsInUse() {
    return rows.size();
  }

  private BigInteger read(String memory, int address) {
    if (reads != null && memory.startsWith("tree")) {
      int width = image.memory(memory).width();
      reads.read((long) width * image.memory(memory).depth(), width);
    }
    return memories.get(memory).get(address);
  }

  private static int field(BigInteger word, int from, int length) {
    return word.shiftRight(from).intValue() & ((1 << length) - 1);
  }

  @Override
  public void wordWritten(String memory, int address, long[] word) {
    BigInteger value = BigInteger.ZERO;
    for (int bit : BitSet.valueOf(word).stream().toArray()) {
      value = value.setBit(bit);
    }
    memories.computeIfAbsent(memory, name -> new HashMap<>()).put(address, value);
    afterWrite.run();
  }

  @Override
  public void rowWritten(int row, Pattern pattern, int priority) {
    if (rows.put(row, new Rule(pattern, priority)) != null) {
      throw new AssertionError("row " + row + " was in use");
    }
    afterWrite.run();
  }

  @Override
  public void rowErased(int row) {
    rows.remove(row);
    afterWrite.run();
  }
}
