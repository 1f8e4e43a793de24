package io.bloomgate.rules.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.text.RuleText;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class FlowStatisticsTest {
  private static final String IP = "0001000a 80000a020800 000000000000";
  private static final String REGISTER = "0001000c 0001000400000005 00000000";
  private static final String OUTPUT = "00040018 00000000 00000010 00000002 0000 000000000000";
  private static final String RESUBMIT = "00040018 00000000 ffff0010 00002320 000e fff8 01000000";

  private static String item(String match, String instructions) {
    String rest = (match + instructions).replace(" ", "");
    return "%04x0300 00000002 00000005 0007 0008 0009 0001 00000000 %016x %016x %016x %s"
        .formatted(48 + rest.length() / 2, -2L, 11, 660, rest);
  }

  private static ByteBuffer bytes(String hex) {
    return ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", "")));
  }

  @Test
  void flowsWithAnUnknownFieldOrActionAreSteppedOver() {
    ByteBuffer reply = bytes(item(REGISTER, OUTPUT) + item(IP, RESUBMIT) + item(IP, OUTPUT));

    FlowStatistics foreign = FlowStatistics.read(reply);
    assertThat(foreign.flow()).isEmpty();
    assertThat(foreign)
        .usingRecursiveComparison()
        .isEqualTo(
            new FlowStatistics(
                3,
                7,
                -2,
                8,
                9,
                1,
                2_000_000_005L,
                11,
                660,
                bytes(REGISTER).array(),
                bytes(OUTPUT).array()));
    assertThat(FlowStatistics.read(reply).flow()).isEmpty();
    Instructions output = Instructions.applying(RuleText.parseActions("output:2"));
    assertThat(FlowStatistics.read(reply).flow())
        .contains(new Flow(RuleText.parseMatch("ip"), 7, -2, output));
    assertThat(reply.remaining()).isZero();
  }

  @Test
  void everyTruncationIsRefused() {
    ByteBuffer whole = bytes(item(IP, OUTPUT));
    for (int length = 0; length < whole.limit(); length++) {
      ByteBuffer cut = whole.slice(0, length);
      assertThatThrownBy(() -> FlowStatistics.read(cut)).isInstanceOf(Refusal.class);
    }
  }
}
