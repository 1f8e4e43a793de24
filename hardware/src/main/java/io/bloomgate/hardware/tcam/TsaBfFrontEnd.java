package io.bloomgate.hardware.tcam;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterImage.Memory;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.tsabf.TsaBfInterpreter;
import io.bloomgate.hardware.Parameters;
import io.bloomgate.hardware.Words;
import io.bloomgate.rules.Keys;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The filter {@code tsa-bf}, for {@code tsa_bf.v}, before a TCAM of one bank. An update's writes
 * are the words in which the images before and after it differ.
 *
 * <p>While the masks stay, both images hold every other rule, so the words may come in any order.
 * Other masks give rules other codewords. Then the new bits are set first, the masks follow with no
 * lookup among them, and the old bits are cleared last.
 */
final class TsaBfFrontEnd implements FrontEnd {
  private static final Set<String> MASKS = Set.of("families", "foreign", "general");
  private static final Map<String, Integer> TARGETS =
      Map.of(
          "families",
          4,
          "lengths0",
          5,
          "lengths1",
          6,
          "predict",
          7,
          "foreign",
          8,
          "general",
          9,
          "foreign.sieves",
          10,
          "general.sieves",
          11);
  private static final int FIRST_SEGMENT_TARGET = 32;

  private final FilterSettings settings;
  private final Filter filter;
  private final TsaBfSizes sizes;
  private final Map<Row, Integer> addresses = new HashMap<>();
  private final Deque<Integer> free = new ArrayDeque<>();
  private Writes writes;

  /** What the chip holds. In the middle of an update it lags behind the filter. */
  private List<Memory> held;

  private boolean lags;

  TsaBfFrontEnd(FilterSettings settings) {
    this.settings = settings;
    filter = Filters.create(settings, Keys.LAYOUT);
    sizes = new TsaBfSizes(filter.image(), settings.seed());
    IntStream.range(0, settings.capacity()).forEach(free::add);
  }

  @Override
  public int banks() {
    return 1;
  }

  @Override
  public int bankRows() {
    return settings.capacity();
  }

  @Override
  public void fill(List<Row> rows, Writes placed) {
    filter.addAll(rows.stream().map(Row::pattern).toList());
    rows.forEach(row -> place(row, placed));
  }

  private void place(Row row, Writes placed) {
    addresses.put(row, free.remove());
    placed.row(addresses.get(row), row);
  }

  @Override
  public FilterImage start(Writes wanted) {
    writes = wanted;
    FilterImage image = filter.image();
    sizes.makeRoom(image);
    held = new ArrayList<>(image.memories());
    return image;
  }

  @Override
  public void add(Row row) {
    filter.add(row.pattern());
    catchUp();
    place(row, writes);
  }

  @Override
  public void remove(Row row) {
    free.push(addresses.remove(row));
    writes.row(free.peek(), null);
    filter.remove(row.pattern());
    catchUp();
  }

  private void catchUp() {
    FilterImage image = filter.image();
    sizes.makeRoom(image);
    List<Memory> next = image.memories();
    int[] masks =
        IntStream.range(0, next.size())
            .filter(i -> isMask(i) && !Arrays.equals(held.get(i).bits(), next.get(i).bits()))
            .toArray();
    lags = true;
    if (masks.length > 0) {
      for (int i = 0; i < next.size(); i++) {
        BitSet both = bitsOf(held.get(i));
        both.or(isMask(i) ? both : bitsOf(next.get(i)));
        overwrite(i, both);
      }
      writes.together(() -> Arrays.stream(masks).forEach(i -> overwrite(i, bitsOf(next.get(i)))));
    }
    for (int i = 0; i < next.size(); i++) {
      overwrite(i, bitsOf(next.get(i)));
    }
    lags = false;
  }

  private boolean isMask(int index) {
    return MASKS.contains(held.get(index).name());
  }

  private static BitSet bitsOf(Memory memory) {
    return BitSet.valueOf(memory.bits());
  }

  private void overwrite(int index, BitSet wanted) {
    Memory memory = held.get(index);
    int width = memory.width();
    BitSet now = bitsOf(memory);
    BitSet differing = (BitSet) now.clone();
    differing.xor(wanted);
    for (int bit = differing.nextSetBit(0); bit >= 0; ) {
      int address = bit / width;
      for (; bit >= 0 && bit / width == address; bit = differing.nextSetBit(bit + 1)) {
        now.flip(bit);
      }
      held.set(index, new Memory(memory.name(), width, memory.depth(), now.toLongArray()));
      writes.word(memory.name(), address, Words.at(held.get(index), address));
    }
  }

  @Override
  public int[] wake(long[] key, Operations counted) {
    boolean passes =
        lags
            ? new TsaBfInterpreter(new FilterImage(held), Keys.LAYOUT, settings.seed())
                .passes(key, counted)
            : Probe.passed(filter.probe(key, counted));
    return passes ? new int[] {0} : new int[0];
  }

  @Override
  public int target(String memory) {
    return TARGETS.containsKey(memory)
        ? TARGETS.get(memory)
        : FIRST_SEGMENT_TARGET + Integer.parseInt(memory.substring("segment".length()));
  }

  /** A mask is made a whole field at a time, so a key may not end within one. */
  @Override
  public int keyBits(int ofRows) {
    return Keys.LAYOUT.fields().stream()
        .filter(field -> field.offset() < ofRows)
        .mapToInt(field -> field.offset() + field.width())
        .reduce(Math.max(ofRows, sizes.leastKeyBits()), Math::max);
  }

  @Override
  public void size(Parameters parameters, int keyBits) {
    sizes.set(parameters, keyBits, bankRows());
  }

  @Override
  public int latency() {
    return sizes.latency();
  }
}
