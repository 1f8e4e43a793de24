package io.bloomgate.rules.packet;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.TcpFlag;
import io.bloomgate.testing.SamplePacket;
import io.bloomgate.testing.SamplePacket.Kind;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class PacketParserTest {
  private static final String ADDRESSES = "020000000002 020000000001";
  private static final String PORTS = "1234 0050 0008 0000";

  private final Random random = new Random(1);
  private final PacketParser parser = new PacketParser();

  @ParameterizedTest
  @EnumSource
  void givesEachFieldItsValueAndLeavesTheRestZero(Kind kind) {
    for (int round = 0; round < 100; round++) {
      boolean withOptions = round % 4 >= 2;
      SamplePacket packet = new SamplePacket(kind, round % 2 == 0, withOptions, random);
      int port = random.nextInt();
      long[] expected = Keys.empty();
      Field.IN_PORT.set(expected, port);
      Field.IN_PHY_PORT.set(expected, port);
      Field.ETH_TYPE.set(expected, packet.etherType());
      Field.IP_PROTO.set(expected, packet.protocol());
      Field.IPV6_EXTHDR.set(expected, withOptions && packet.etherType() == EtherType.IPV6 ? 64 : 0);
      Field.TCP_FLAGS.set(expected, packet.protocol() == IpProtocol.TCP ? TcpFlag.ACK.bit() : 0);
      Field.ICMPV6_TYPE.set(
          expected, kind == Kind.SOLICITATION ? 135 : kind == Kind.ADVERTISEMENT ? 136 : 0);
      packet
          .freeFields()
          .forEach(
              (name, value) -> {
                long low = value.longValue() | (name.equals("VLAN_VID") ? Field.VLAN_PRESENT : 0);
                Field.valueOf(name).set(expected, value.shiftRight(64).longValue(), low);
              });

      assertThat(PacketParser.keyOf(packet.bytes(), port)).isEqualTo(expected);
    }
  }

  @Test
  void readsOnlyItsOwnBytesHoweverTheyAreCutOrDamaged() {
    long[] key = Keys.empty();
    for (int round = 0; round < 2_000; round++) {
      byte[] whole = SamplePacket.any(random).bytes();
      for (int damage = random.nextInt(4); damage > 0; damage--) {
        whole[12 + random.nextInt(whole.length - 12)] = (byte) random.nextInt(64);
      }
      byte[] surrounded = new byte[whole.length + 9];
      System.arraycopy(whole, 0, surrounded, 9, whole.length);
      for (int length = 0; length <= whole.length; length++) {
        parser.parse(ByteBuffer.wrap(surrounded), 9, length, 1, key);
        if (!Arrays.equals(key, PacketParser.keyOf(Arrays.copyOf(whole, length), 1))) {
          throw new AssertionError(length + " bytes of " + HexFormat.of().formatHex(whole));
        }
      }
    }
  }

  @Test
  void aCaptureCutAfterThePortsStillHasThem() {
    SamplePacket packet = new SamplePacket(Kind.TCP4, false, false, random);
    long[] whole = PacketParser.keyOf(packet.bytes(), 1);
    Field.TCP_FLAGS.set(whole, 0);
    assertThat(parse(Arrays.copyOf(packet.bytes(), 38))).isEqualTo(whole);
    assertThat(parser.isMalformed()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "whole,             45, 001c, 0000, 80, false, false",
    "first fragment,    45, 001c, 2000, 80, true,  false",
    "later fragment,    45, 001c, 0001, 0,  true,  false",
    "length left to TSO, 45, 0000, 4000, 80, false, false",
    "ports in padding,  45, 0014, 0000, 0,  false, true",
    "header too short,  44, 001c, 0000, 0,  false, true",
    "options past end,  4f, 0064, 0000, 0,  false, true",
    "wrong version,     65, 001c, 0000, 0,  false, true"
  })
  void ipv4(
      String name,
      String first,
      String length,
      String offset,
      int port,
      boolean part,
      boolean odd) {
    long[] key =
        parse("0800", first, "00", length, "0000", offset, "4011 0000 0a000001 0a000002", PORTS);
    assertThat(Field.UDP_DST.get(key)).as(name).isEqualTo(port);
    assertThat(parser.isFragment()).isEqualTo(part);
    assertThat(parser.isMalformed()).isEqualTo(odd);
  }

  @ParameterizedTest
  @CsvSource({
    "hop then authentication,  00, 3300000000000000 110100000000000000000000, 17, 80, 0x044",
    "destination twice,        3c, 2b00000000000000 3c00000000000000 1100000000000000, 17, 80, 0x028",
    "hop not first,            2b, 0000000000000000 1100000000000000, 17, 80, 0x160",
    "routing repeated,         2b, 2b00000000000000 1100000000000000, 17, 80, 0x0a0",
    "first fragment,           2c, 1100000100000001, 17, 80, 0x010",
    "later fragment,           2c, 1100000800000001, 17, 0,  0x010",
    "encrypted,                32, 0000000100000001, 50, 0,  0x002",
    "no next header,           3b, 0000000000000000, 59, 0,  0x001",
    "extension past the end,   00, 11ff000000000000, 17, 0,  0x040"
  })
  void ipv6(String name, String next, String extensions, int protocol, int port, String flags) {
    long[] key = parse("86dd 60000000 0000", next, "40", "01".repeat(32), extensions, PORTS);
    assertThat(Field.IP_PROTO.get(key)).as(name).isEqualTo(protocol);
    assertThat(Field.UDP_DST.get(key)).isEqualTo(port);
    assertThat(Field.IPV6_EXTHDR.get(key)).isEqualTo(Long.decode(flags));
  }

  @Test
  void stackedTagsGiveTheOuterIdAndTheInnerType() {
    long[] key = parse("88a8 b00a 8100 0064 8100 0065 88cc");
    assertThat(Field.VLAN_VID.get(key)).isEqualTo(Field.VLAN_PRESENT | 10);
    assertThat(Field.VLAN_PCP.get(key)).isEqualTo(5);
    assertThat(Field.ETH_TYPE.get(key)).isEqualTo(EtherType.LLDP);
  }

  @Test
  void aFrameWithALengthHasATypeOnlyIfSnapGivesOne() {
    assertThat(Field.ETH_TYPE.get(parse("0026 424203 0000000000"))).isEqualTo(0x05ff);
    assertThat(Field.ETH_TYPE.get(parse("0026 aaaa03 00000c 2000"))).isEqualTo(0x05ff);
    assertThat(Field.ETH_TYPE.get(parse("0026 aaaa03 000000 809b"))).isEqualTo(0x809b);
  }

  private long[] parse(String... afterAddresses) {
    String hex = ADDRESSES + String.join("", afterAddresses);
    return parse(HexFormat.of().parseHex(hex.replace(" ", "")));
  }

  private long[] parse(byte[] frame) {
    long[] key = Keys.empty();
    parser.parse(ByteBuffer.wrap(frame), 0, frame.length, 1, key);
    return key;
  }
}
