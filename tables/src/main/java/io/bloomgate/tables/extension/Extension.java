package io.bloomgate.tables.extension;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.LookupCounter;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.Energy;
import io.bloomgate.tables.energy.PaperPrices;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The bodies of Bloomgate's experimenter multipart messages, after the experimenter header.
 *
 * <p>Every request is answered with reports. Each report starts with its length, so a reply can be
 * split between reports, and a reader skips fields that a later release appends.
 */
public final class Extension {
  /** Under 256, because OpenFlowPlugin finds no decoder for a larger id. */
  public static final int EXPERIMENTER_ID = 0xbf;

  /** Asks for a report of table 0 and of every other table in use. It has no body. */
  public static final int REPORT = 1;

  /** Rebuilds one table's filter and engine with the settings in its body. */
  public static final int CONFIGURE = 2;

  /** Gives one table's {@code steer} the tree in its body. Reports carry the tree back. */
  public static final int TREE = 7;

  private static final int MAX_RECORD_BYTES = 4096;

  /** The first counters have fixed places in a report. The rest follow at its end, by name. */
  private static final List<LookupCounter> FIXED_COUNTERS = LookupCounter.ALL.subList(0, 7);

  private static final List<LookupCounter> NAMED_COUNTERS =
      LookupCounter.ALL.subList(FIXED_COUNTERS.size(), LookupCounter.ALL.size());

  /** The body of a {@link #CONFIGURE} request. */
  public record Configure(int tableId, TableSettings settings) {}

  /** The body of a {@link #TREE} request. */
  public record Tree(int tableId, BankTree tree) {}

  private Extension() {}

  public static byte[] encode(Tree request) {
    ByteBuffer out = ByteBuffer.allocate(MAX_RECORD_BYTES).put((byte) request.tableId());
    putTree(out, request.tree());
    return Arrays.copyOf(out.array(), out.position());
  }

  public static byte[] encode(Configure request) {
    ByteBuffer out = ByteBuffer.allocate(MAX_RECORD_BYTES).put((byte) request.tableId());
    putSettings(out, request.settings());
    return Arrays.copyOf(out.array(), out.position());
  }

  /** One report of a reply. */
  public static byte[] encode(TableReport report) {
    ByteBuffer out = ByteBuffer.allocate(MAX_RECORD_BYTES).putShort((short) 0);
    out.put((byte) report.tableId()).putInt(report.capacity()).putInt(report.occupancy());
    putSettings(out, report.settings());
    FilterStatistics filter = report.filter();
    out.putLong(filter.bits()).putLong(filter.shadowBytes());
    out.putInt(filter.rules()).putInt(filter.widenedRules());
    out.putDouble(filter.fill()).putLong(filter.rotations());
    out.putDouble(filter.predictedFalsePositiveRate()).put((byte) (filter.saturated() ? 1 : 0));
    FIXED_COUNTERS.forEach(counter -> out.putLong(report.counts().get(counter)));
    putCounters(out, report.engineCounters());
    out.putLong(report.filterDigest()).putLong(report.entryDigest());
    Map<String, Long> named = new LinkedHashMap<>();
    NAMED_COUNTERS.forEach(counter -> named.put(counter.leaf(), report.counts().get(counter)));
    putCounters(out.putInt(report.filterVersion()), named);
    putEnergy(out.putInt(report.tcamRows()), report.energy());
    putTree(out.putInt(report.banking().rows()), report.banking().tree());
    out.putShort(0, (short) out.position());
    return Arrays.copyOf(out.array(), out.position());
  }

  /**
   * Reads a {@link #CONFIGURE} request.
   *
   * @throws IllegalArgumentException if it is cut short or a setting is out of range
   */
  public static Configure decodeConfigure(byte[] body) {
    ByteBuffer in = ByteBuffer.wrap(body);
    try {
      return new Configure(Byte.toUnsignedInt(in.get()), getSettings(in));
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("the table settings are cut short", e);
    }
  }

  /**
   * Reads a {@link #TREE} request.
   *
   * @throws IllegalArgumentException if it is cut short or holds no whole tree
   */
  public static Tree decodeTree(byte[] body) {
    ByteBuffer in = ByteBuffer.wrap(body);
    try {
      return new Tree(Byte.toUnsignedInt(in.get()), getTree(in));
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("the tree is cut short", e);
    }
  }

  /**
   * Reads the reports of a reply.
   *
   * @throws IllegalArgumentException if one is malformed
   */
  public static List<TableReport> decodeReports(byte[] body) {
    ByteBuffer in = ByteBuffer.wrap(body);
    List<TableReport> reports = new ArrayList<>();
    try {
      while (in.hasRemaining()) {
        int length = Short.toUnsignedInt(in.getShort()) - Short.BYTES;
        reports.add(getReport(in.slice(in.position(), length)));
        in.position(in.position() + length);
      }
    } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
      throw new IllegalArgumentException("table report " + reports.size() + " is cut short", e);
    }
    return reports;
  }

  private static TableReport getReport(ByteBuffer in) {
    int tableId = Byte.toUnsignedInt(in.get());
    int capacity = in.getInt();
    int occupancy = in.getInt();
    TableSettings settings = getSettings(in);
    FilterStatistics filter =
        new FilterStatistics(
            in.getLong(),
            in.getLong(),
            in.getInt(),
            in.getInt(),
            in.getDouble(),
            in.getLong(),
            in.getDouble(),
            in.get() != 0);
    long[] counts = new long[LookupCounter.ALL.size()];
    FIXED_COUNTERS.forEach(counter -> counts[counter.index()] = in.getLong());
    Map<String, Long> engineCounters = getCounters(in);
    long filterDigest = in.getLong();
    long entryDigest = in.getLong();
    // A report of release 0.1.0 ends here. Such a switch counts only what the paper prices.
    boolean released = !in.hasRemaining();
    int filterVersion = released ? Filter.FIRST_DESIGN : in.getInt();
    Map<String, Long> named = released ? Map.of() : getCounters(in);
    NAMED_COUNTERS.forEach(
        counter -> counts[counter.index()] = named.getOrDefault(counter.leaf(), 0L));
    LookupCounts lookups = new LookupCounts(counts);
    return new TableReport(
        tableId,
        capacity,
        occupancy,
        settings,
        filter,
        lookups,
        engineCounters,
        filterDigest,
        entryDigest,
        filterVersion,
        released ? occupancy : in.getInt(),
        released
            ? PaperPrices.DEFAULT
                .scaledTo(capacity, filter.bits())
                .price(lookups.lookups(), lookups.wordsRead(), (double) lookups.tcamSearches())
            : getEnergy(in),
        released ? Banking.DEFAULT : new Banking(in.getInt(), getTree(in)));
  }

  private static void putTree(ByteBuffer out, BankTree tree) {
    out.putShort((short) tree.preorder().size());
    tree.preorder().forEach(position -> out.putShort(position.shortValue()));
  }

  private static BankTree getTree(ByteBuffer in) {
    List<Integer> preorder = new ArrayList<>();
    for (int left = Short.toUnsignedInt(in.getShort()); left > 0; left--) {
      preorder.add((int) in.getShort());
    }
    return new BankTree(preorder);
  }

  static void putEnergy(ByteBuffer out, Energy energy) {
    putText(out, energy.prices()).putLong(energy.lookups());
    energy.parts().values().forEach(out::putDouble);
    out.putDouble(energy.baseline());
  }

  static Energy getEnergy(ByteBuffer in) {
    return new Energy(
        getText(in),
        in.getLong(),
        in.getDouble(),
        in.getDouble(),
        in.getDouble(),
        in.getDouble(),
        in.getDouble());
  }

  private static void putCounters(ByteBuffer out, Map<String, Long> counters) {
    out.put((byte) counters.size());
    counters.forEach((name, value) -> putText(out, name).putLong(value));
  }

  private static Map<String, Long> getCounters(ByteBuffer in) {
    Map<String, Long> counters = new LinkedHashMap<>();
    for (int left = Byte.toUnsignedInt(in.get()); left > 0; left--) {
      counters.put(getText(in), in.getLong());
    }
    return counters;
  }

  private static void putSettings(ByteBuffer out, TableSettings settings) {
    FilterSettings filter = settings.filter();
    putText(out, filter.name()).putLong(filter.bits()).putInt(filter.capacity());
    putText(out.putLong(filter.seed()), settings.engine());
  }

  private static TableSettings getSettings(ByteBuffer in) {
    return new TableSettings(
        new FilterSettings(getText(in), in.getLong(), in.getInt(), in.getLong()), getText(in));
  }

  private static ByteBuffer putText(ByteBuffer out, String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    return out.put((byte) bytes.length).put(bytes);
  }

  private static String getText(ByteBuffer in) {
    byte[] bytes = new byte[Byte.toUnsignedInt(in.get())];
    in.get(bytes);
    return new String(bytes, StandardCharsets.UTF_8);
  }
}
