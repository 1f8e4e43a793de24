package io.bloomgate.rules.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.files.traffic.TrafficReader;
import java.io.ByteArrayInputStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrafficReaderTest {
  private static final String PACKET =
      "udp,ipv4_src=10.0.0.1,ipv4_dst=192.0.2.1,udp_src=1024,udp_dst=53";
  private static final String DATAGRAM = "4500001c00000000401100000a000001c00002010400003500080000";
  private static final String ETHERNET = "0000000000000000000000000800";

  private final Reading reading = new Reading();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "167772161 3221225985 1024 53 17",
        "167772161\t3221225985 1024 53 17 9",
        "\"167772161\";\"3221225985\";\"1024\";\"53\";\"17\";",
        "1.67772161E+8,3221225985.0,1024.0,53,0x11",
        "10.0.0.1, 192.0.2.1, 1024, 53, UDP",
        "time,Protocol,dst_ip,dst_port,src_ip,src_port\n0.5,17,192.0.2.1,53,10.0.0.1,1024",
        "a b c d e\n167772161 3221225985 1024 53 17"
      })
  void onePacketInManySpellings(String text) {
    assertThat(reading.packets(text)).containsExactly(PACKET);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1\t2\t3\t4\t5",
        "\t2\t3\t4\t5\t6",
        "1\t2\t\t4\t5\t6",
        "4294967296\t2\t3\t4\t5\t6",
        "1\t2\t65536\t4\t5\t6",
        "1\t2\t3\t4\t256\t6",
        "1\t2\t65.000\t4\t5\t6",
        "1,000\t2\t3\t4\t5\t6",
        "NaN\t2\t3\t4\t5\t6",
        "::1\t2\t3\t4\t5\t6"
      })
  void aBadRowStopsTheRun(String row) {
    assertThatThrownBy(() -> reading.packets("1\t2\t3\t4\t5\t6\n" + row))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("in, line 2: ");
  }

  @Test
  void anAddressListMayHaveOtherColumnsButNoPrefixes() {
    assertThat(reading.packets("name,address\nweb,192.0.2.1/32"))
        .containsExactly("ip,ipv4_dst=192.0.2.1");
    assertThatThrownBy(() -> reading.packets("10.0.0.0/8")).hasMessageContaining("is a prefix");
  }

  private static byte[] pcap(ByteOrder order, int linkType, String header, int packets) {
    byte[] frame = HexFormat.of().parseHex(header + DATAGRAM);
    ByteBuffer file = ByteBuffer.allocate(24 + packets * (16 + frame.length)).order(order);
    file.putInt(0xa1b2c3d4).putInt(20, linkType).position(24);
    while (file.hasRemaining()) {
      file.putLong(0).putInt(frame.length).putInt(frame.length).put(frame);
    }
    return file.array();
  }

  /** A section with an Ethernet and a raw IP interface, and a packet on each. */
  private static byte[] pcapng(ByteOrder order) {
    ByteBuffer file = ByteBuffer.allocate(28 + 20 + 20 + 60 + 60).order(order);
    file.putInt(0x0a0d0d0a).putInt(28).putInt(0x1a2b3c4d).putInt(0).putLong(-1).putInt(28);
    for (short linkType : new short[] {1, 101}) {
      file.putInt(1).putInt(20).putShort(linkType).putShort((short) 0).putInt(0).putInt(20);
    }
    file.putInt(3).putInt(60).putInt(42);
    file.put(HexFormat.of().parseHex(ETHERNET + DATAGRAM + "0000")).putInt(60);
    file.putInt(6).putInt(60).putInt(1).putLong(0).putInt(28).putInt(28);
    return file.put(HexFormat.of().parseHex(DATAGRAM)).putInt(60).array();
  }

  @ParameterizedTest
  @CsvSource({
    "1," + ETHERNET,
    "101,''",
    "0,02000000",
    "9,ff030021",
    "104,0f000800",
    "113,00000000000000000000000000000800",
    "276,0800000000000000000000000000000000000000"
  })
  void readsEachLinkLayerInEitherByteOrder(int linkType, String header) {
    for (ByteOrder order : List.of(ByteOrder.BIG_ENDIAN, ByteOrder.LITTLE_ENDIAN)) {
      assertThat(reading.packets(pcap(order, linkType, header, 2))).containsExactly(PACKET, PACKET);
    }
  }

  @Test
  void handsOverOnlyEthernetFrames() {
    byte[] file = pcapng(ByteOrder.LITTLE_ENDIAN);
    try (TrafficReader in = TrafficReader.open("in", new ByteArrayInputStream(file), w -> {})) {
      in.next(Keys.empty());
      assertThat(HexFormat.of().formatHex(in.frame())).isEqualTo(ETHERNET + DATAGRAM);
      in.next(Keys.empty());
      assertThat(in.frame()).isNull();
    }
  }

  @Test
  void readsSectionsOfEitherByteOrder() {
    byte[] first = pcapng(ByteOrder.LITTLE_ENDIAN);
    ByteBuffer both = ByteBuffer.allocate(2 * first.length).put(first);
    assertThat(reading.packets(both.put(pcapng(ByteOrder.BIG_ENDIAN)).array()))
        .containsExactly(PACKET, PACKET, PACKET, PACKET);
  }

  @Test
  void aCutCaptureGivesWhatCameBeforeAndWarns() {
    for (byte[] whole :
        List.of(pcap(ByteOrder.BIG_ENDIAN, 1, ETHERNET, 2), pcapng(ByteOrder.BIG_ENDIAN))) {
      for (int missing = 1; missing < 58; missing++) {
        reading.warnings.clear();
        assertThat(reading.packets(Arrays.copyOf(whole, whole.length - missing)))
            .containsExactly(PACKET);
        assertThat(reading.warnings).singleElement().asString().contains("cut off after packet 1");
      }
    }
  }

  @Test
  void aDamagedCaptureIsRefusedOrReadButNeverCrashes() {
    SplittableRandom random = new SplittableRandom(6);
    int refused = 0;
    for (int i = 0; i < 2_000; i++) {
      byte[] file =
          i % 2 == 0 ? pcapng(ByteOrder.BIG_ENDIAN) : pcap(ByteOrder.BIG_ENDIAN, 9, "0021", 2);
      file[random.nextInt(file.length)] = (byte) random.nextInt(256);
      try {
        reading.packets(file);
      } catch (InputException refusal) {
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  @Test
  void streamingAllocatesNothingForAPacket() {
    int packets = 100_000;
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    for (byte[] file :
        List.of(
            pcap(ByteOrder.LITTLE_ENDIAN, 1, ETHERNET, packets),
            Reading.utf8(Sample.TRACE.text.repeat(packets / 2)),
            Reading.utf8(Sample.ADDRESSES.text.repeat(packets / 2)))) {
      long[] key = Keys.empty();
      try (TrafficReader in = TrafficReader.open("in", new ByteArrayInputStream(file), w -> {})) {
        in.next(key);
        long before = threads.getCurrentThreadAllocatedBytes();
        int count = 1;
        while (in.next(key)) {
          count++;
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(4L * packets);
        assertThat(count).isEqualTo(packets);
      }
    }
  }
}
