package io.bloomgate.tables.extension;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.Energy;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ExtensionTest {
  private static final TableSettings SETTINGS =
      TableSettings.tcamBehind(new FilterSettings("gate", 32_000, 2_000, 7));
  private static final BankTree TREE = new BankTree(List.of(97, BankTree.LEAF, BankTree.LEAF));
  private static final TableReport REPORT =
      new TableReport(
          200,
          2_000,
          17,
          SETTINGS,
          new FilterStatistics(1, 2, 3, 4, 0.5, 6, 0.07, true),
          new LookupCounts(8, 9, 10, 11, 12, 13, 14),
          Map.of("probes", 15L),
          -16,
          -17,
          18,
          19,
          new Energy("45nm", 20, 21, 22, 23, 24, 25),
          new Banking(26, TREE));

  @Test
  void aTreeRequestHasTheseBytes() {
    Extension.Tree request = new Extension.Tree(3, TREE);
    byte[] bytes = HexFormat.of().parseHex("03" + "0003" + "0061" + "ffff" + "ffff");
    assertThat(Extension.encode(request)).isEqualTo(bytes);
    assertThat(Extension.decodeTree(bytes)).isEqualTo(request);
  }

  @Test
  void aConfigureRequestHasTheseBytes() {
    Extension.Configure request = new Extension.Configure(3, SETTINGS);
    byte[] bytes =
        HexFormat.of()
            .parseHex(
                "03"
                    + "0467617465"
                    + "0000000000007d00"
                    + "000007d0"
                    + "0000000000000007"
                    + "047463616d");
    assertThat(Extension.encode(request)).isEqualTo(bytes);
    assertThat(Extension.decodeConfigure(bytes)).isEqualTo(request);
  }

  @Test
  void fieldsThatALaterReleaseAppendsAreSkipped() {
    byte[] plain = Extension.encode(REPORT);
    ByteBuffer reply = ByteBuffer.allocate(2 * plain.length + 8).put(plain).putLong(99).put(plain);
    reply.putShort(0, (short) (plain.length + 8));
    assertThat(Extension.decodeReports(reply.array())).containsExactly(REPORT, REPORT);
  }

  @Test
  void aReportCutShortAnywhereIsRefused() {
    byte[] whole = Extension.encode(REPORT);
    for (int length = 1; length < whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertThatIllegalArgumentException().isThrownBy(() -> Extension.decodeReports(cut));
    }
  }
}
