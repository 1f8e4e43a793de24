package io.bloomgate.agent;

import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.ANY;
import static io.bloomgate.agent.rig.Messages.band;
import static io.bloomgate.agent.rig.Messages.bucket;
import static io.bloomgate.agent.rig.Messages.extension;
import static io.bloomgate.agent.rig.Messages.flowStatistics;
import static io.bloomgate.agent.rig.Messages.groupMod;
import static io.bloomgate.agent.rig.Messages.hex;
import static io.bloomgate.agent.rig.Messages.matchOf;
import static io.bloomgate.agent.rig.Messages.message;
import static io.bloomgate.agent.rig.Messages.meterMod;
import static io.bloomgate.agent.rig.Messages.multipart;
import static io.bloomgate.agent.rig.Messages.packetOut;
import static io.bloomgate.agent.rig.Messages.portMod;
import static io.bloomgate.agent.rig.Messages.role;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.rig.FlowMessage;
import io.bloomgate.agent.rig.MemoryWiring;
import io.bloomgate.agent.rig.Messages;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.rules.Port;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.extension.Extension;
import io.bloomgate.tables.extension.Trace;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each bad request, beside the type and code that the specification gives it. */
class RefusalsTest extends SwitchTest {
  private List<String> stateBefore;

  @BeforeEach
  void fill() {
    peer.tell(
        groupMod(0, 0, 1, bucket("output:2")),
        groupMod(0, 2, 2, bucket("group:1")),
        meterMod(0, 1, 1, band(1, 1000, 0, 0)),
        flow("tcp").apply("output:2").bytes());
    stateBefore = state();
  }

  private List<String> state() {
    return peer
        .askRaw(
            flowStatistics(1, 0xff, ""),
            multipart(7),
            multipart(10, hex("ffffffff 00000000")),
            multipart(13),
            message(7),
            extension(Extension.REPORT, new byte[0]))
        .stream()
        .map(HexFormat.of()::formatHex)
        .toList();
  }

  private void refuses(String error, byte[] message) {
    assertThat(peer.errorFor(message)).isEqualTo(error);
    assertThat(state()).isEqualTo(stateBefore);
  }

  private void refuses(String error, FlowMessage flow) {
    refuses(error, flow.bytes());
  }

  @Test
  void requests() {
    refuses("1/0", hex("01050008 00000009"));
    refuses("1/0", hex("05050008 00000009"));
    refuses("1/1", message(99));
    refuses("1/1", message(10, new byte[24]));
    refuses("1/2", multipart(77));
    refuses("1/3", message(4, hex("00002320 00000010")));
    refuses("1/3", multipart(0xffff, hex("00002320 00000000")));
    refuses("1/4", extension(99, new byte[0]));
    refuses("1/6", message(5, new byte[4]));
    refuses("1/6", message(14, new byte[40]));
    refuses("1/6", multipart(4));
    refuses("1/6", multipart(0, new byte[8]));
    refuses("1/6", message(13, hex("ffffffff 00000001 0020 000000000000")));
    refuses("1/8", flow("ip").buffer(7));
    refuses("1/8", message(13, hex("00000007 00000001 0000 000000000000")));
    refuses("1/9", flowStatistics(1, 254, ""));
    refuses("1/11", packetOut(Port.FLOOD, "output:1", new byte[60]));
    refuses("1/11", multipart(4, hex("00000009 00000000")));
    refuses("1/12", packetOut(1, "output:2", new byte[13]));
    refuses("1/12", packetOut(1, "output:2", new byte[0]));
    refuses("1/13", message(18, hex("0000 0001 00000000")));
    assertThat(running.wiring.takeSent()).isEmpty();
  }

  @Test
  void actions() {
    refuses("2/0", flow("").apply("0x0063 0008 00000000"));
    refuses("2/1", flow("").apply("0x0000 0008 00000001"));
    refuses("2/1", flow("").apply("0x0012 0000 00000000"));
    refuses("2/1", flow("").apply("0x0012 0010 00000000 0000000000000000"));
    refuses("2/2", flow("").apply("0xffff 0008 00002320"));
    refuses("2/4", flow("").apply("0x0000 0010 00000000 0000 000000000000"));
    refuses("2/4", flow("").apply("0x0000 0010 ffffffff 0000 000000000000"));
    refuses("2/4", flow("").write("0x0000 0010 fffffff9 0000 000000000000"));
    refuses("2/5", flow("").apply("0x0011 0008 0800 0000"));
    refuses("2/5", flow("").apply("0x0013 0008 8100 0000"));
    refuses("2/7", flow("").apply("0x" + "0000 0010 00000001 0000 000000000000".repeat(1025)));
    refuses("2/8", flow("").apply("set_queue:8"));
    refuses("2/9", flow("").apply("group:9"));
    refuses("2/9", packetOut(1, "group:9", new byte[60]));
    refuses("2/10", flow("udp").apply("set_field:80->tcp_dst"));
    refuses("2/10", flow("ip").apply("push_mpls:0x8847,set_field:1.2.3.4->ipv4_dst"));
    refuses("2/13", flow("").apply("0x0019 0010 80000004 00000001 00000000"));
    refuses("2/14", flow("ip").apply("0x0019 0010 80001602 0a00 000000000000"));
    refuses("2/15", flow("ip").apply("0x0019 0010 80001001 40 00000000000000"));
    refuses("2/15", flow("ip").apply("0x0019 0010 80001708 0a000000 ff000000"));
  }

  @Test
  void instructionsAndMatches() {
    refuses("3/0", flow("").instruction(hex("0009 0008 00000000")));
    refuses("3/1", flow("").clear().clear());
    refuses("3/2", flow("").table(3).goTo(3));
    refuses("3/2", flow("").goTo(254));
    refuses("3/5", flow("").instruction(hex("ffff 0008 00002320")));
    refuses("3/7", flow("").instruction(hex("0002 0008 00000000")));
    refuses("3/7", flow("").instruction(hex("0004 0010 00000000")));
    refuses("4/0", flow(hex("0000 0004 00000000")));
    refuses("4/1", flow(hex("0001 0040 00000000")));
    refuses("4/1", flow(matchOf(hex("80000a01 08"))));
    refuses("4/5", flow(matchOf(hex("80000a02 0800 80001708 0a000001 ff000000"))));
    refuses("4/6", flow(matchOf(hex("00010004 00000001"))));
    refuses("4/6", flow(matchOf(hex("80005201 01"))));
    refuses("4/7", flow(matchOf(hex("80000c02 2001"))));
    refuses("4/8", flow(matchOf(hex("80000b04 0800 ff00"))));
    refuses("4/9", flow(matchOf(hex("80000a02 0800 80001c02 0050"))));
    refuses("4/9", flow(matchOf(hex("80000a02 0806 80001604 0a000001"))));
    refuses("4/9", flow(matchOf(hex("80000e01 03"))));
    refuses("4/10", flow(matchOf(hex("80000a02 0800 80000a02 0800"))));
  }

  @Test
  void flows() {
    refuses("5/2", flow("").table(254));
    refuses("5/2", flow("").table(255).command(FlowMessage.MODIFY));
    refuses("5/3", flow("in_port=1").flags(2));
    refuses("5/6", flow("").command(5));
    refuses("5/7", flow("").flags(0x20));
    refuses("12/2", flow("").meter(0));
    refuses("12/3", flow("").meter(9));
  }

  @Test
  void groups() {
    refuses("6/0", groupMod(0, 0, 1));
    refuses("6/1", groupMod(0, 0, 0xfffffffc));
    refuses("6/1", groupMod(0, 2, 5));
    refuses("6/4", groupMod(0, 0, 5, Collections.nCopies(1025, bucket("")).toArray(byte[][]::new)));
    refuses("6/1", groupMod(0, 0, 5, bucket(1, ANY, ANY, "output:1")));
    refuses("6/1", groupMod(1, 2, 2, bucket(1, ANY, ANY, "output:1")));
    refuses("6/7", groupMod(1, 0, 1, bucket("group:2")));
    refuses("6/7", groupMod(1, 3, 1, bucket(0, ANY, 1, "output:1")));
    refuses("6/8", groupMod(1, 0, 5));
    refuses("6/9", groupMod(2, 0, 1));
    refuses("6/10", groupMod(0, 4, 5));
    refuses("6/11", groupMod(3, 0, 5));
    refuses("6/12", groupMod(0, 0, 5, new byte[16]));
    refuses("6/13", groupMod(0, 3, 5, bucket("output:1")));
    refuses("6/13", groupMod(0, 3, 5, bucket(0, 1, 9, "output:1")));
    refuses("2/9", groupMod(0, 0, 5, bucket("group:9")));
  }

  @Test
  void meters() {
    byte[] band = band(1, 10, 0, 0);
    refuses("12/1", meterMod(0, 1, 1, band));
    refuses("12/2", meterMod(0, 1, 0, band));
    refuses("12/2", meterMod(0, 1, 0xfffffffe, band));
    refuses("12/3", meterMod(1, 1, 5, band));
    refuses("12/4", meterMod(3, 1, 5, band));
    refuses("12/5", meterMod(0, 3, 5, band));
    refuses("12/5", meterMod(1, 0x11, 1, band));
    refuses("12/6", meterMod(1, 1, 1, band(1, 0, 0, 0)));
    refuses("12/8", meterMod(0, 1, 5, band(0xffff, 10, 0, 0)));
    refuses("12/9", meterMod(0, 1, 5, band(2, 10, 0, 0)));
    refuses("12/11", meterMod(0, 1, 5, Collections.nCopies(9, band).toArray(byte[][]::new)));
  }

  @Test
  void portsTablesAndSettings() {
    long mac = MemoryWiring.macOf(1);
    refuses("7/0", portMod(9, mac, 0, 0));
    refuses("7/1", portMod(2, mac, 1, 1));
    refuses("7/2", portMod(1, mac, 2, 2));
    refuses("8/0", message(17, hex("fe000000 00000000")));
    refuses("8/1", message(17, hex("00000000 00000004")));
    refuses("9/0", message(22, hex("00000009 00000000")));
    refuses("9/1", multipart(5, hex("00000001 00000008")));
    refuses("10/0", message(9, hex("0002 0080")));
    refuses("10/1", message(9, hex("0001 fff0")));
    refuses("11/2", role(4, 0));
    refuses("13/5", multipart(12, Messages.join(hex("0040"), new byte[62])));
    refuses("13/3", multipart(12, new byte[8]));
  }

  @Test
  void settingTheTablesInPartsGetsOneErrorEvenIfTheLastIsEmpty() {
    peer.tell(message(18, hex("000c 0001 00000000 0040"), new byte[62]));

    refuses("13/5", multipart(12));
    assertThat(peer.askRaw(multipart(12))).hasSizeGreaterThan(1);
  }

  @Test
  void extensionRequests() {
    refuses("8/0", configure(254, "none", 64, "tcam"));
    refuses("8/1", configure(0, "tsa-bf-paper", 32_000, "tcam"));
    refuses("8/1", configure(0, "unheard-of", 32_000, "tcam"));
    refuses("8/1", configure(7, "none", 32_000, "unheard-of"));
    refuses("1/6", extension(Extension.CONFIGURE, new byte[3]));
    // A tree is a table, a count and that many positions, where ffff is a leaf.
    refuses("1/6", extension(Extension.TREE, HexFormat.of().parseHex("0000030060")));
    refuses("8/1", extension(Extension.TREE, HexFormat.of().parseHex("0000020060ffff")));
    refuses("8/1", extension(Extension.TREE, HexFormat.of().parseHex("0000030400ffffffff")));
    refuses("8/0", extension(Extension.TREE, HexFormat.of().parseHex("090001ffff")));
    refuses("1/12", extension(Trace.TYPE, Trace.request("tcp_dst=eighty")));
    assertThat(running.log).anyMatch(line -> line.contains("is for measuring only"));
  }

  private static byte[] configure(int table, String filter, long bits, String engine) {
    TableSettings settings = new TableSettings(new FilterSettings(filter, bits, 2_000, 1), engine);
    return extension(
        Extension.CONFIGURE, Extension.encode(new Extension.Configure(table, settings)));
  }
}
