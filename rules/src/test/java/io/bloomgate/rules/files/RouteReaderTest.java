package io.bloomgate.rules.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.routes.CefRoutes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RouteReaderTest {
  private static final String NEXT_HOP_ATTRIBUTE = "0007 400304 c0000201";

  private final Reading reading = new Reading();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "10.1.0.0/16 192.0.2.1",
        "10.1.2.3/16\t\t192.0.2.1 # host bits",
        "010.001.000.000/16|192.0.2.1",
        "10.1.0.0/255.255.0.0, 192.0.2.1",
        "10.1.0.0 255.255.0.0\t192.0.2.1",
        "10.1.0.0 0.0.255.255 192.0.2.1",
        "10.1.0.0 / 16 192.0.2.1",
        "10.1.0.0,16,192.0.2.1",
        "10.1.0.0/16 ; 192.0.2.1",
        "10.1.0.0/16 via 192.0.2.1 dev eth0 proto static",
        "a,10.1.0.0/16,192.0.2.1",
        "10.1.0.0/16   192.0.2.1   Vlan2\n              192.0.2.2   Vlan3",
        "Prefix\tNext Hop\tInterface\n10.1.0.0/16\t192.0.2.1\tVlan2\n\t192.0.2.2\tVlan3",
        "sep=;\n\"Next Hop\";Note;Prefix\n\"192.0.2.1\";\"a; b\";\" 10.1.0.0/16 \"\n;;",
        ",network,prefix length,gateway\n0,10.1.0.0,16,192.0.2.1",
        "Destination Gateway Genmask Flags Metric\n10.1.0.0 192.0.2.1 255.255.0.0 UG 0",
        "Route table of the edge\n10.1.0.0/16 192.0.2.1",
        "| prefix | next hop |\n|---|---|\n| 10.1.0.0/16 | 192.0.2.1 |",
        "\u001b[32m10.1.0.0/16\u001b[0m １９２.0.2.1\0"
      })
  void oneRouteInManySpellings(String text) {
    assertThat(reading.routes(text)).containsExactly("10.1.0.0/16 192.0.2.1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "blackhole 10.1.0.0/16 proto bird                                  | 10.1.0.0/16 drop",
        "unreachable default dev lo metric 1024 pref medium                | ::/0 drop",
        "10.1.0.0/16 nhid 12 via 192.0.2.1 dev eth0 proto bgp              | 10.1.0.0/16 192.0.2.1",
        "10.1.0.0/16 dev eth0 proto kernel scope link src 10.1.0.5         | 10.1.0.0/16 eth0",
        "default via inet6 fe80::1 dev eth0                                | 0.0.0.0/0 fe80::1",
        "default via fe80::1 dev eth0                                      | ::/0 fe80::1",
        "default dev wg0 metric 1024 pref medium                           | ::/0 wg0",
        "default dev wg0 scope link                                        | 0.0.0.0/0 wg0",
        "default ~nexthop via 192.0.2.1 dev a ~nexthop via 192.0.2.2 dev b | 0.0.0.0/0 192.0.2.1",
        "default proto ra ~nexthop via fe80::1 dev a ~nexthop dev b        | ::/0 fe80::1",
        "10.1.0.0/16 proto bird ~nexthop dev a weight 1 ~nexthop dev b     | 10.1.0.0/16 a"
      })
  void readsWhatIpRoutePrints(String printed, String route) {
    String text = printed.replace("~", "\n\t") + "\n";
    assertThat(reading.routes(text + text)).containsExactly(route, route);
    assertThat(reading.warnings).allMatch(warning -> warning.endsWith(CefRoutes.FIRST_NEXT_HOP));
  }

  @Test
  void nextHopsAreAnyText() {
    assertThat(reading.routes("10.0.0.0/8,Port 1\n10.0.0.1 24\ndefault fe80::1\n10.0.0.2 ; why"))
        .containsExactly("10.0.0.0/8 Port 1", "10.0.0.1/32 24", "::/0 fe80::1", "10.0.0.2/32 null");
    assertThat(reading.routes("hop;prefix\n;10.0.0.0/8\n;10.1.0.0/16\nhop;prefix\n1;::/0"))
        .containsExactly("10.0.0.0/8 null", "10.1.0.0/16 null", "::/0 1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "10.0.0/8 a",
        "#VALUE!,a",
        "10.0.0.0/8\t#N/A",
        "X 10.0.0.0/8",
        "W",
        "10.0.0.0 255.0.255.0 a",
        "10.0.0.0/8/8",
        "10.0.0.0/ a",
        "10.0.0.0/-1",
        "2001:db8::/129",
        "default from 2001:db8::/64 via fe80::1 dev eth0",
        "1.0.4.0,1.0.7.255,AU",
        "2001:db8::\t2001:db8:ffff:ffff:ffff:ffff:ffff:ffff",
        "10.1.0.0 192.0.2.1 255.255.0.0 UG",
        "total: 1"
      })
  void aBadLineStopsTheRun(String line) {
    assertThatThrownBy(() -> reading.routes("10.0.0.0/8 a\n" + line))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("in, line 2: ");
  }

  @Test
  void aNumberThatASpreadsheetRewroteIsTheSameNextHop() {
    assertThat(reading.routes("::/0,1200.0\n::/1,1.2E+03\n::/2,"))
        .containsExactly("::/0 1200", "::/1 1200", "::/2 null");
    assertThat(reading.warnings).anyMatch(warning -> warning.contains("some have none"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "src,dst,action\n2.0.0.0/8,10.0.0.0/8,drop",
        "Source;Destination;Port\nany;10.0.0.0/8;80",
        "src_ip dst_ip\n192.0.2.1 10.0.0.1"
      })
  void rulesWithASourceAreNotTakenForPrefixes(String table) {
    assertThatThrownBy(() -> reading.routes(table))
        .hasMessageStartingWith("in, line 2: the rows have a source");
  }

  @Test
  void aRoutesOwnSourceIsNoMatch() {
    assertThat(reading.routes("dst,gateway,src\n10.0.0.0/8,192.0.2.1,192.0.2.9"))
        .containsExactly("10.0.0.0/8 192.0.2.1");
  }

  @Test
  void aSecondPrefixOnALineIsNotLostInSilence() {
    reading.routes("10.0.0.0/8, 11.0.0.0/8");
    assertThat(reading.warnings).singleElement().asString().contains("a second prefix");
  }

  @Test
  void lettersOfAnotherEncodingAreNotLostInSilence() {
    reading.routes("# Köln\n::/0 Zürich\n::/1 Genève".getBytes(StandardCharsets.ISO_8859_1));
    assertThat(reading.warnings).singleElement().asString().contains("line 2 is not UTF-8");
  }

  @Test
  void aTitleIsSkippedAloud() {
    reading.routes("Routes\n10.0.0.0/8 a");
    assertThat(reading.warnings).containsExactly("in: line 1, 'Routes', is skipped as a title");
  }

  private static byte[] mrt(int type, int subtype, String hex) {
    byte[] body = HexFormat.of().parseHex(hex.replace(" ", ""));
    ByteBuffer record = ByteBuffer.allocate(12 + body.length).putInt(1_700_000_000);
    return record.putInt(type << 16 | subtype).putInt(body.length).put(body).array();
  }

  @Test
  void readsEachKindOfMrtTable() {
    String old = "00000000 0a010000 10 01 00000000 c0000209 fbf4" + NEXT_HOP_ATTRIBUTE;
    String entry = "00000000 10 0a01 0001 0000 00000000";
    for (byte[] file :
        new byte[][] {
          mrt(12, 1, old),
          mrt(13, 2, entry + NEXT_HOP_ATTRIBUTE),
          mrt(13, 8, entry + "00000007" + NEXT_HOP_ATTRIBUTE)
        }) {
      assertThat(reading.routes(file)).containsExactly("10.1.0.0/16 192.0.2.1");
    }
    String shortReach = "0014 800e11 10 20010db8000000000000000000000001";
    assertThat(reading.routes(mrt(13, 4, "00000000 20 20010db8 0001 0000 00000000" + shortReach)))
        .containsExactly("2001:db8::/32 2001:db8::1");
  }

  @Test
  void aDamagedMrtRecordIsNamed() {
    assertThatThrownBy(() -> reading.routes(mrt(13, 2, "00000000 10 0a01 0001 0000 00000000 0099")))
        .hasMessage("in, record 1: a length inside it runs past its end; the file is damaged");
  }
}
