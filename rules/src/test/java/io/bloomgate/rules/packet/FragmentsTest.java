package io.bloomgate.rules.packet;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.text.RuleText;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FragmentsTest {
  private static final String TCP = "1234 0050 00000000 00000000 5012 0000 00000000";

  private static byte[] frame(String hex) {
    return HexFormat.of().parseHex(("020000000002 020000000001" + hex).replace(" ", ""));
  }

  private static byte[] ipv4(String offset, int protocol, int payloadBytes, String payload) {
    return frame(
        "0800 4500 %04x 0000 %s 40%02x 0000 0a000001 0a000002 %s"
            .formatted(20 + payloadBytes, offset, protocol, payload.replace("TCP", TCP)));
  }

  private static byte[] ipv6Fragment(String payload) {
    String hex = payload.replace("TCP", TCP).replace(" ", "");
    return frame("86dd 60000000 %04x 2c40".formatted(hex.length() / 2) + "01".repeat(32) + hex);
  }

  private static void assertRead(byte[] frame, IpFrag kind, int port, int flags, boolean hides) {
    long[] key = PacketParser.keyOf(frame, 1);
    assertThat(kind.holds(key)).as("%s", kind).isTrue();
    assertThat(Field.L4_DST.get(key)).isEqualTo(port);
    assertThat(Field.TCP_FLAGS.get(key)).isEqualTo(flags);
    assertThat(Fragments.hidesHeaders(key)).isEqualTo(hides);
  }

  @ParameterizedTest
  @CsvSource({
    "whole,                   4000, 6,  20, TCP, NO,    80, 18, false",
    "first,                   2000, 6,  20, TCP, FIRST, 80, 18, false",
    "middle,                  2003, 6,  20, TCP, LATER, 0,  0,  false",
    "last,                    0003, 6,  20, TCP, LATER, 0,  0,  false",
    "flags left to the next,  2000, 6,  8,  TCP, FIRST, 0,  0,  true",
    "options left,            2000, 6,  20, 1234 0050 0000000000000000 6012 000000000000, FIRST, 0, 0, true",
    "over the first's flags,  0001, 6,  20, TCP, FIRST, 0,  0,  true",
    "UDP 8 bytes in,          0001, 17, 20, TCP, LATER, 0,  0,  false",
    "UDP's header alone,      2000, 17, 8,  TCP, FIRST, 80, 0,  false",
    "SCTP's header cut,       2000, 132, 8, TCP, FIRST, 0,  0,  true",
    "cut by the capture,      2000, 6,  1480, 1234 0050, FIRST, 80, 0, false"
  })
  void readsIpv4(
      String name,
      String offset,
      int protocol,
      int length,
      String payload,
      IpFrag kind,
      int port,
      int flags,
      boolean hides) {
    assertRead(ipv4(offset, protocol, length, payload), kind, port, flags, hides);
  }

  @ParameterizedTest
  @CsvSource({
    "atomic,             0600000000000001 TCP,                  NO,    80, 18, false",
    "first,              0600000100000001 TCP,                  FIRST, 80, 18, false",
    "first with options, 3c00000100000001 0600010400000000 TCP, FIRST, 80, 18, false",
    "later,              0600001800000001 TCP,                  LATER, 0,  0,  false",
    "TCP in the next,    3c00000100000001 0600010400000000,     FIRST, 0,  0,  true",
    "options go on,      3c00000100000001 0609010400000000,     FIRST, 0,  0,  true",
    "chain goes on,      3c00000100000001 3c00010400000000,     FIRST, 0,  0,  true",
    "ICMPv6 in the next, 3c00000100000001 3a00010400000000,     FIRST, 0,  0,  true",
    "echo,               3a00000100000001 8000000000000000,     FIRST, 0,  0,  false",
    "encrypted,          3200000100000001 0000000100000001,     FIRST, 0,  0,  false"
  })
  void readsIpv6(String name, String payload, IpFrag kind, int port, int flags, boolean hides) {
    assertRead(ipv6Fragment(payload), kind, port, flags, hides);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tcp,tcp_dst=80,ip_frag=first,tcp_flags=syn|ack",
        "udp,ip_frag=later",
        "tcp6,tcp_dst=80,ipv6_exthdr=0x10,ip_frag=first,tcp_flags=rst",
        "udp6,ipv6_exthdr=0x10,ip_frag=later"
      })
  void aWrittenFrameHasItsKey(String packet) {
    long[] key = RuleText.parsePacket(packet);

    assertThat(PacketParser.keyOf(FrameWriter.frameOf(key), 0)).isEqualTo(key);
  }

  @Test
  void aMatchForLaterFragmentsLosesThePortsThatTheyAllHave() {
    Match later = RuleText.parseMatch("udp,ip_frag=later");
    Match lowPorts = later.toBuilder().masked(Field.UDP_DST, 0, 0xff00).build();
    Match none = later.toBuilder().exact(Field.UDP_DST, 53).build();
    Match first = RuleText.parseMatch("udp,ip_frag=first,udp_dst=0");

    assertThat(Fragments.withoutAbsentFields(lowPorts)).isEqualTo(later);
    assertThat(Fragments.withoutAbsentFields(none)).isEqualTo(none);
    assertThat(Fragments.withoutAbsentFields(first)).isEqualTo(first);
  }
}
