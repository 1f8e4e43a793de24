package io.bloomgate.rules.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.Match;
import io.bloomgate.rules.text.RuleText;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatchCodecTest {
  private static ByteBuffer bytes(String hex) {
    return ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", "")));
  }

  /** The bytes are those of Open vSwitch 3.1's flow statistics. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          ip,ip_frag=no;          0001000f 80000a020800 0001340100 00
          ip,ip_frag=later;       0001000f 80000a020800 0001340103 00
          ip,ip_frag=not_later;   00010010 80000a020800 000135020002
          tcp,tcp_flags=+syn-ack; 0001001b 80000a020800 8000140106 ffff55084f4e460000020012 0000000000
          tcp,tcp_flags=syn|ack;  00010019 80000a020800 8000140106 ffff54064f4e46000012 00000000000000
          """)
  void writesAndReadsTheExtensionsAsOpenVswitchDoes(String text, String hex) {
    Match match = RuleText.parseMatch(text);
    ByteBuffer out = ByteBuffer.allocate(64);
    MatchCodec.write(match, out);

    assertThat(out.flip()).isEqualTo(bytes(hex));
    assertThat(MatchCodec.read(bytes(hex))).isEqualTo(match);
  }

  @ParameterizedTest
  @CsvSource({
    "00010019 80000a020800 8000140106 ffff5406000023200012 00000000000000, MATCH_BAD_FIELD",
    "00010008 ffff5400, MATCH_BAD_FIELD",
    "00010018 80000a020800 8000140106 ffff54054f4e460000, MATCH_BAD_LENGTH",
    "00010019 80000a020800 8000140111 ffff54064f4e46000012 00000000000000, MATCH_BAD_PREREQUISITE",
    "0001000f 80000a020800 0001340104 00, MATCH_BAD_VALUE"
  })
  void refusesAndStepsOver(String hex, ErrorCode error) {
    ByteBuffer in = bytes(hex);

    assertThatThrownBy(() -> MatchCodec.read(in))
        .isInstanceOfSatisfying(Refusal.class, it -> assertThat(it.error()).isEqualTo(error));
    assertThat(in.remaining()).isZero();
  }
}
