package io.bloomgate.hardware.tcam;

import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.hardware.Circuit;
import io.bloomgate.hardware.Design;
import io.bloomgate.hardware.Folder;
import io.bloomgate.hardware.Parameters;
import io.bloomgate.hardware.Stimulus;
import io.bloomgate.hardware.Stimulus.Answer;
import io.bloomgate.hardware.Words;
import io.bloomgate.rules.packet.Fragments;
import io.bloomgate.tables.energy.TcamShape;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * The model of {@code device.v}: a front end and the TCAM behind it. All that happens to it goes
 * into the bench's stream, each lookup with the answer of the banks that the front end names.
 *
 * <p>That answer is first held against a plain search of the table's entries, so a stream never
 * asks a circuit to miss a winner. While an entry is added or removed, either outcome is right.
 */
final class FilteredTcam implements FrontEnd.Writes {
  private static final int VALUE_TARGET = 0;
  private static final int MASK_TARGET = 1;
  private static final int ROW_TARGET = 2;

  /** A key must be as wide as the widest word that travels in its place. */
  private static final int LEAST_KEY_BITS = 128;

  /** A long update gets a lookup after each of its first so many writes, then one in so many. */
  private static final int CLOSELY_PROBED_WRITES = 32;

  private final FrontEnd frontEnd;
  private final SplittableRandom random;
  private final Row[] slots;
  private final Set<Row> entries = new LinkedHashSet<>();
  private Row[] firstSlots;
  private Stimulus stimulus;
  private int keyBits = LEAST_KEY_BITS;

  /** The entry that is being added or removed, which the entries then leave out. */
  private Row changing;

  private boolean probes;
  private int writesOfUpdate;
  private Row lastRow;
  private int lastBank;

  FilteredTcam(FrontEnd frontEnd, List<Row> rows, SplittableRandom random) {
    this.frontEnd = frontEnd;
    this.random = random;
    slots = new Row[frontEnd.banks() * frontEnd.bankRows()];
    entries.addAll(rows);
    frontEnd.fill(rows, this);
  }

  /** Takes the images, from which the stream begins. */
  void start(Stimulus begun) throws IOException {
    stimulus = begun;
    firstSlots = slots.clone();
    stimulus.load(frontEnd.start(this), frontEnd::target);
  }

  /** Whether the writes of the updates to come have lookups between them. */
  void probe(boolean wanted) {
    probes = wanted;
  }

  void add(Row row) {
    update(row, () -> frontEnd.add(row));
    entries.add(row);
  }

  void remove(Row row) {
    entries.remove(row);
    update(row, () -> frontEnd.remove(row));
  }

  void useTree(BankTree tree) {
    update(null, () -> frontEnd.useTree(tree));
  }

  private void update(Row row, Runnable writes) {
    changing = row;
    writesOfUpdate = 0;
    writes.run();
    changing = null;
  }

  /**
   * Looks a packet up.
   *
   * @param rule the place of the rule that the policy gives it, or 0
   * @param hits whether the table holds an entry for it
   */
  void packet(long[] key, int rule, boolean hits) {
    Answer found = search(key);
    if (found.hit() != hits || (hits && found.number() != rule)) {
      throw missed(key);
    }
    if (Fragments.hidesHeaders(key)) {
      stimulus.dropped(Words.of(key), found);
    } else {
      stimulus.packet(Words.of(key), new Answer(hits, rule, found.banks()));
    }
  }

  @Override
  public void word(String memory, int address, BigInteger word) {
    stimulus.write(frontEnd.target(memory), address, word);
    probeUpdate();
  }

  @Override
  public void row(int address, Row row) {
    lastRow = row == null ? slots[address] : row;
    lastBank = address / frontEnd.bankRows();
    keyBits = Math.max(keyBits, lastRow.pattern().mask().length() * Long.SIZE);
    slots[address] = row;
    if (stimulus == null) {
      return;
    }
    if (row != null) {
      stimulus.write(VALUE_TARGET, 0, row.value());
      stimulus.write(MASK_TARGET, 0, row.mask());
    }
    stimulus.write(ROW_TARGET, address, Words.of(row == null ? 0 : row.rank()));
    probeUpdate();
  }

  @Override
  public void together(Runnable writes) {
    boolean wanted = probes;
    probes = false;
    writes.run();
    probes = wanted;
    probeUpdate();
  }

  /** Aims a lookup where a write could do harm: at the row last touched, or at its neighbour. */
  private void probeUpdate() {
    writesOfUpdate++;
    if (!probes
        || lastRow == null
        || (writesOfUpdate > CLOSELY_PROBED_WRITES
            && writesOfUpdate % CLOSELY_PROBED_WRITES != 0)) {
      return;
    }
    Row neighbour = slots[lastBank * frontEnd.bankRows() + random.nextInt(frontEnd.bankRows())];
    long[] key = (neighbour == null || random.nextBoolean() ? lastRow : neighbour).anyKey(random);
    Row without = null;
    for (Row entry : entries) {
      without = entry.pattern().matches(key) ? Row.better(without, entry) : without;
    }
    boolean isTouched = changing != null && changing.pattern().matches(key);
    Answer found = search(key);
    if (!isFrom(found, without) && !(isTouched && isFrom(found, Row.better(without, changing)))) {
      throw missed(key);
    }
    stimulus.probe(Words.of(key), found);
  }

  private static boolean isFrom(Answer answer, Row row) {
    return row == null ? !answer.hit() : answer.hit() && answer.number() == row.rule();
  }

  private static IllegalStateException missed(long[] key) {
    return new IllegalStateException(
        "the banks that are named do not give the winner of key " + Words.of(key).toString(16));
  }

  private Answer search(long[] key) {
    int bankRows = frontEnd.bankRows();
    int[] banks = frontEnd.wake(key, stimulus.charged());
    new TcamShape(frontEnd.banks(), bankRows, keyBits).search(stimulus.charged(), banks.length);
    Row best = null;
    for (int bank : banks) {
      for (int slot = bank * bankRows; slot < (bank + 1) * bankRows; slot++) {
        if (slots[slot] != null && slots[slot].pattern().matches(key)) {
          best = Row.better(best, slots[slot]);
        }
      }
    }
    return new Answer(best != null, best == null ? 0 : best.rule(), banks);
  }

  /** Writes the TCAM's image and the circuit, both as wide as the stream has needed. */
  Circuit finish(Design design, Folder folder) throws IOException {
    int width = Math.ceilDiv(frontEnd.keyBits(keyBits), Long.SIZE) * Long.SIZE;
    folder.writeImage(
        "tcam",
        Row.RANK_BITS + 2 * width,
        Arrays.stream(firstSlots)
            .map(row -> row == null ? BigInteger.ZERO : row.word(width))
            .toList());
    Parameters parameters =
        new Parameters()
            .set("KEY_BITS", width)
            .set("DATA_BITS", width)
            .set("BANKS", frontEnd.banks())
            .set("BANK_ROWS", frontEnd.bankRows());
    frontEnd.size(parameters, width);
    return stimulus.finish(design, parameters, frontEnd.latency());
  }
}
