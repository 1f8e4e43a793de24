package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.FaultTarget;
import io.bloomgate.filters.internal.Hashing;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;

/**
 * Names the few banks of a TCAM that can hold a key's matches, so that the others sleep. It may
 * name a bank that holds no match. It never leaves out a bank that holds one, not even while rows
 * move.
 *
 * <p>It is a forest of bit tests. Take the rules 00**, 01**, 1*1* and *0*1. The first tree tests
 * bit 0, and has the leaves {00**, 01**} and {1*1*}. The last rule leaves bit 0 free, so it is a
 * leaf of a second tree. The key 1110 reaches {1*1*} in the first, and wakes that leaf's bank. In
 * the second it meets the leaf's check, which knows that bit 1 must be 0, and wakes nothing.
 *
 * <p>The filter also places the rows, since a leaf's rows must share a bank. A controller that cuts
 * its entries to fit one tree can {@linkplain #useTree give} that tree, and a lookup then wakes one
 * bank. docs/steer.md has the image, and the measurements.
 */
public final class SteerFilter implements Filter, FaultTarget {
  public static final String NAME = "steer";
  public static final int DEFAULT_BANK_ROWS = 32;
  public static final int MOST_BANK_ROWS = 4_096;

  public static final FilterType TYPE =
      new FilterType(
          NAME,
          "names the banks of the TCAM to search, for hits too",
          "",
          (settings, layout) -> new SteerFilter(settings, layout, DEFAULT_BANK_ROWS));

  /** The image's registers: one bit that wakes every bank, and a bit for each that never sleeps. */
  public static final String ALL = "all";

  public static final String ALWAYS = "always";

  /** A generous estimate, with the row's share of two forests: one in use, and one planned. */
  public static final int HEAP_BYTES_PER_ROW = 200;

  /** So few rules are quick to add one by one, which gives the digest of adding them so. */
  private static final int FEW_RULES = 256;

  private static final int MOST_BANKS = 1 << 20;
  private static final int MOST_ROWS = 1 << 26;
  private static final int SHADOW_BYTES_PER_ROW = 128;

  private record Rule(Pattern pattern, int priority) {}

  private final FilterSettings settings;
  private final ImageFormat format;
  private final int bankRows;
  private final BankedTcam tcam;
  private final Replanning replanning;
  private final Map<Rule, Row> byRule = new HashMap<>();
  private final List<Row> rows = new ArrayList<>();

  /** Rows past the TCAM's end, which only a caller that ignores the capacity can add. */
  private final SequencedSet<Row> beyond = new LinkedHashSet<>();

  private final long[] bitsInUse;
  private BankTree given = BankTree.NONE;
  private Forest forest;
  private int rules;
  private long swaps;
  private boolean heldOpen;
  private volatile SteerImage image;
  private volatile int keyBits;

  /**
   * An empty filter, over a TCAM that has up to a tenth more rows than the capacity.
   *
   * @throws IllegalArgumentException if a bank cannot have so many rows
   */
  public SteerFilter(FilterSettings settings, KeyLayout layout, int bankRows) {
    this.settings = settings;
    this.bankRows = checkBankRows(bankRows);
    long banks =
        Math.max(settings.capacity() * 11L / 10 / bankRows, settings.capacity() / bankRows + 1L);
    format =
        new ImageFormat(
            (int) Math.min(banks, Math.min(MOST_BANKS, MOST_ROWS / bankRows)), layout.words());
    bitsInUse = new long[layout.words()];
    tcam = new BankedTcam(format.banks(), bankRows);
    replanning = new Replanning(rows, format, bankRows, settings);
    use(replanning.now(given));
  }

  /** Returns the number, or throws {@link IllegalArgumentException}. */
  public static int checkBankRows(int bankRows) {
    if (bankRows < 1 || bankRows > MOST_BANK_ROWS) {
      throw new IllegalArgumentException(
          "a bank has 1 to " + MOST_BANK_ROWS + " rows, not " + bankRows);
    }
    return bankRows;
  }

  /** A generous estimate of the heap that it takes before its first row. */
  public static long emptyHeapBytes(int bankRows) {
    return 20_000 + 128L * bankRows;
  }

  @Override
  public void add(Pattern rule) {
    add(rule, 0);
  }

  /** Adds a row, which beats any of lower priority. */
  public void add(Pattern pattern, int priority) {
    Row row = enrol(pattern, priority);
    if (row != null) {
      install(row);
      endUpdate();
    }
  }

  @Override
  public void addAll(List<Pattern> patterns) {
    if (patterns.size() <= FEW_RULES) {
      patterns.forEach(this::add);
    } else {
      addAll(patterns, new int[patterns.size()]);
    }
  }

  /** Adds rows, and plans once for all of them unless they are few beside those held. */
  public void addAll(List<Pattern> patterns, int[] priorities) {
    boolean few = patterns.size() <= rows.size() / 2;
    for (int i = 0; i < priorities.length; i++) {
      if (few) {
        add(patterns.get(i), priorities[i]);
      } else {
        enrol(patterns.get(i), priorities[i]);
      }
    }
    if (!few) {
      swapTo(replanning.now(given));
    }
  }

  /** Notes a rule, and returns its row if that must go into the TCAM. */
  private Row enrol(Pattern pattern, int priority) {
    rules++;
    Row row = new Row(pattern, priority);
    Row held = byRule.putIfAbsent(new Rule(pattern, priority), row);
    if (held != null) {
      held.copies++;
      return null;
    }
    int bits = 0;
    for (int word = 0; word < bitsInUse.length; word++) {
      bitsInUse[word] |= pattern.mask().word(word);
      bits += Long.bitCount(bitsInUse[word]);
    }
    keyBits = bits;
    // One row stays free, for the moves of a swap.
    if (rows.size() + 1 == banks() * bankRows) {
      beyond.add(row);
      tcam.searchAll(true);
      return null;
    }
    return list(row);
  }

  private Row list(Row row) {
    row.index = rows.size();
    rows.add(row);
    return row;
  }

  private void install(Row row) {
    forest.add(row);
    replanning.added(row);
  }

  @Override
  public void remove(Pattern rule) {
    remove(rule, 0);
  }

  /** Removes a row that was added with this priority. */
  public void remove(Pattern pattern, int priority) {
    Rule rule = new Rule(pattern, priority);
    Row row = byRule.get(rule);
    if (row == null) {
      throw new IllegalArgumentException("the filter does not hold " + pattern);
    }
    rules--;
    if (--row.copies > 0) {
      return;
    }
    byRule.remove(rule);
    if (!beyond.remove(row)) {
      tcam.erase(row.slot);
      forest.remove(row);
      replanning.removed(row);
      Row last = rows.removeLast();
      if (last != row) {
        last.index = row.index;
        rows.set(last.index, last);
      }
      if (!beyond.isEmpty()) {
        install(list(beyond.removeFirst()));
      }
    }
    endUpdate();
  }

  private void endUpdate() {
    Forest better = hasImage() ? replanning.step(forest, given) : null;
    if (better != null) {
      swapTo(better);
    }
    tcam.searchAll(mustSearchAll());
  }

  /** Every bank is searched while rows and words change, so the chip needs no second memory. */
  private void swapTo(Forest next) {
    tcam.searchAll(true);
    tcam.rearrange(next);
    SteerImage written = next.trees.image;
    for (WordMemory memory : written.memories()) {
      for (int address = 0; address < memory.depth(); address++) {
        tcam.wrote(memory, address);
      }
    }
    long[] before = image.alwaysSearched();
    long[] after = written.alwaysSearched();
    for (int word = 0; word < before.length; word++) {
      for (long left = before[word] ^ after[word]; left != 0; left &= left - 1) {
        int bank = word * Long.SIZE + Long.numberOfTrailingZeros(left);
        tcam.alwaysSearched(bank, written.isAlwaysSearched(bank));
      }
    }
    swaps++;
    use(next);
  }

  private void use(Forest next) {
    forest = next;
    forest.trees.chip = tcam;
    forest.trees.image.onWrite(tcam::wrote);
    image = forest.trees.image;
    tcam.searchAll(mustSearchAll());
  }

  private boolean mustSearchAll() {
    return heldOpen || !hasImage() || !beyond.isEmpty();
  }

  /** While held open it names every bank, so the TCAM may have rows that it is yet to be given. */
  public void holdOpen(boolean open) {
    heldOpen = open;
    tcam.searchAll(mustSearchAll());
  }

  /** A budget too small for the registers buys no image, and then every bank is searched. */
  private boolean hasImage() {
    return settings.bits() >= format.registerBits();
  }

  /**
   * Makes a controller's tree the first of the forest. Rows that do not fit it go to the others.
   *
   * @throws IllegalArgumentException if the image cannot hold the tree; nothing changes
   */
  public void useTree(BankTree tree) {
    if (!canUse(tree)) {
      throw new IllegalArgumentException(
          "a tree may have %d leaves and a depth of %d, and test bits below %d; this has %d and %d"
              .formatted(
                  mostTreeLeaves(),
                  format.levels(),
                  format.keyWords() * Long.SIZE,
                  tree.leaves(),
                  tree.depth()));
    }
    given = tree;
    swapTo(replanning.now(given));
  }

  /** Whether the image has room for a tree, and the key has the bits that it tests. */
  public boolean canUse(BankTree tree) {
    return tree.leaves() <= mostTreeLeaves()
        && tree.depth() <= format.levels()
        && tree.preorder().stream().allMatch(bit -> bit < format.keyWords() * Long.SIZE);
  }

  /** The most leaves that a given tree may have, for the banks and the budget. */
  public int mostTreeLeaves() {
    long nodes = (settings.bits() - format.registerBits()) / format.nodeBits();
    return hasImage() ? (int) Math.min(banks(), nodes + 1) : 0;
  }

  @Override
  public int probe(long[] key) {
    return name(key, null, null);
  }

  @Override
  public int probe(long[] key, Operations counted) {
    return name(key, null, counted);
  }

  /**
   * Probes, and names the banks to search.
   *
   * @param named gets the banks, or is null
   * @param counted gets what a chip would do before the banks, or is null
   */
  public int name(long[] key, BankSet named, Operations counted) {
    while (true) {
      long epoch = tcam.epoch();
      if (tcam.searchesAll()) {
        if (named != null) {
          named.nameAll(banks());
        }
        return Probe.of(true, 0);
      }
      int found = image.lookup(key, named, counted, keyBits);
      VarHandle.acquireFence();
      if (tcam.epoch() == epoch) {
        return Probe.of((found & 1) != 0, Math.ceilDiv(found >>> 1, Probe.WORD_BITS));
      }
    }
  }

  /** Probes a batch of keys. False if a change came between, and the answers cannot be used. */
  public boolean nameAll(long[][] keys, int count, Walks walks) {
    long epoch = tcam.epoch();
    if (tcam.searchesAll()) {
      walks.nameAll(count, banks());
      return true;
    }
    walks.walk(image, keys, count, keyBits);
    VarHandle.acquireFence();
    return tcam.epoch() == epoch;
  }

  /**
   * Searches the rows of the banks that it names, and tells whether none of at least this priority
   * matches. For a key that such a row matches, that is a fault. Any thread may ask.
   */
  public boolean leavesOut(long[] key, int priority, BankSet named) {
    while (true) {
      long epoch = tcam.epoch();
      name(key, named, null);
      boolean found = named.isAll();
      for (int bank = named.next(0); bank >= 0 && !found; bank = named.next(bank + 1)) {
        found = tcam.search(bank, key) >= priority;
      }
      VarHandle.acquireFence();
      if (found || tcam.epoch() == epoch) {
        return !found;
      }
    }
  }

  /** Tells a listener of every later write to the chip. */
  public void listen(WriteListener listener) {
    tcam.listen(listener);
  }

  /** Tells a listener of the rows that the TCAM holds, as if they were being written. */
  public void listRows(WriteListener listener) {
    rows.forEach(row -> listener.rowWritten(row.slot, row.pattern, row.priority));
  }

  public ImageFormat format() {
    return format;
  }

  public int banks() {
    return format.banks();
  }

  public int bankRows() {
    return bankRows;
  }

  /** The rows that have gone from one bank to another. */
  public long moves() {
    return tcam.moves();
  }

  /** The writes to the image. Those to the TCAM are priced by whoever knows its width. */
  @Override
  public Operations updates() {
    return tcam.updates();
  }

  @Override
  public FilterStatistics statistics() {
    List<WordMemory> memories = image.memories();
    long usedBits = memories.stream().mapToLong(m -> (long) m.wordsInUse() * m.width).sum();
    return new FilterStatistics(
        hasImage() ? image.bits() : 0,
        (long) SHADOW_BYTES_PER_ROW * byRule.size(),
        rules,
        forest.spiltRows() + beyond.size(),
        hasImage() ? (double) usedBits / settings.bits() : 0,
        swaps,
        tcam.searchesAll() ? 1 : forest.predictedFalsePositiveRate(),
        settings.isSaturatedBy(rules) || tcam.searchesAll() || forest.spiltRows() > bankRows);
  }

  @Override
  public FilterImage image() {
    List<FilterImage.Memory> memories = new ArrayList<>();
    if (hasImage()) {
      memories.add(new FilterImage.Memory(ALL, 1, 1, new long[] {tcam.searchesAll() ? 1 : 0}));
      memories.add(new FilterImage.Memory(ALWAYS, 1, banks(), image.alwaysSearched()));
      image.memories().forEach(memory -> memories.add(memory.contents()));
    }
    return new FilterImage(memories);
  }

  @Override
  public List<long[]> memoryArrays() {
    return image.memories().stream().map(WordMemory::cells).toList();
  }

  @Override
  public List<FilterRow> picture() {
    return List.of(FilterRow.of("banks", banks(), tcam::fill));
  }

  @Override
  public int designVersion() {
    return 2;
  }

  @Override
  public long digest() {
    long digest = Hashing.combine(tcam.digest(), tcam.searchesAll() ? 1 : 0);
    digest = Hashing.hash(Hashing.combine(digest, given.hashCode()), image.alwaysSearched());
    for (WordMemory memory : image.memories()) {
      for (int address = 0; address < memory.depth(); address++) {
        digest = Hashing.hash(digest, memory.word(address));
      }
    }
    return digest;
  }
}
