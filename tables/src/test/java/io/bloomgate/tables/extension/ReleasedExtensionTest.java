package io.bloomgate.tables.extension;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Bytes that release 0.1.0 wrote. Its readers take an item's length, and skip what follows. */
class ReleasedExtensionTest {
  private static final byte[] REPORT =
      HexFormat.of()
          .parseHex(
              "00b2c8000007d00000001104676174650000000000007d00000007d00000000000000007"
                  + "047463616d0000000000000001000000000000000200000003000000043fe00000000000"
                  + "0000000000000000063fb1eb851eb851ec01000000000000000800000000000000090000"
                  + "00000000000a000000000000000b000000000000000c000000000000000d000000000000"
                  + "000e010670726f626573000000000000000ffffffffffffffff0ffffffffffffffef");
  private static final byte[] STEP =
      HexFormat.of().parseHex("001f0302000000053ff8000000000000406d40000000000000000003776562");

  @Test
  void aReleasedReportIsRead() {
    TableReport report = Extension.decodeReports(REPORT).getFirst();

    assertThat(List.of(report.tableId(), report.capacity(), report.occupancy()))
        .containsExactly(200, 2_000, 17);
    assertThat(report.settings())
        .isEqualTo(TableSettings.tcamBehind(new FilterSettings("gate", 32_000, 2_000, 7)));
    assertThat(report.filter()).isEqualTo(new FilterStatistics(1, 2, 3, 4, 0.5, 6, 0.07, true));
    assertThat(report.counts()).isEqualTo(new LookupCounts(8, 9, 10, 11, 12, 13, 14));
    LookupCounts counts = report.counts();
    assertThat(
            new long[] {
              counts.hits(),
              counts.negatives(),
              counts.falsePositives(),
              counts.falseNegatives(),
              counts.auditedNegatives(),
              counts.wordsRead(),
              counts.wordsReadByMisses()
            })
        .containsExactly(8, 9, 10, 11, 12, 13, 14);
    assertThat(report.engineCounters()).isEqualTo(Map.of("probes", 15L));
    assertThat(List.of(report.filterDigest(), report.entryDigest())).containsExactly(-16L, -17L);
    assertThat(report.filterVersion()).isEqualTo(Filter.FIRST_DESIGN);
  }

  @Test
  void todaysReportOnlyAppendsToIt() {
    assertOnlyAppends(Extension.encode(Extension.decodeReports(REPORT).getFirst()), REPORT);
  }

  @Test
  void aReleasedStepIsReadAndTodaysOnlyAppendsToIt() {
    Trace.Step step = Trace.decodeSteps(STEP).getFirst();

    assertThat(step).isEqualTo(new Trace.Step(Trace.Kind.HIT, 2, 5, 1.5, 234, "web"));
    assertOnlyAppends(Trace.encode(step), STEP);
  }

  @Test
  void theKindsOfStepKeepTheirNumbers() {
    String[] labels =
        "packet negative false_positive hit false_negative action note output punt drop".split(" ");
    for (byte number = 0; number < labels.length; number++) {
      byte[] released = STEP.clone();
      released[Short.BYTES] = number;
      Trace.Step step = Trace.decodeSteps(released).getFirst();
      assertThat(step.kind().label()).isEqualTo(labels[number]);
      assertOnlyAppends(Trace.encode(step), released);
    }
  }

  private static void assertOnlyAppends(byte[] today, byte[] released) {
    assertThat((int) ByteBuffer.wrap(today).getShort()).isEqualTo(today.length);
    assertThat(Arrays.copyOfRange(today, Short.BYTES, today.length))
        .startsWith(Arrays.copyOfRange(released, Short.BYTES, released.length));
  }
}
