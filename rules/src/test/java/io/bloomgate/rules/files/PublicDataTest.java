package io.bloomgate.rules.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.routes.MrtRoutes;
import io.bloomgate.rules.files.routes.RouteReader;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.files.traffic.TrafficReader;
import io.bloomgate.testing.SharedData;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads every public data file, and expects the counts that the data's SOURCES.md gives. */
class PublicDataTest {
  private static final List<String> FOLDERS =
      List.of("classbench", "routes", "bgp-updates", "flows", "cidr", "pcap");

  private final List<String> warnings = new ArrayList<>();

  @TestFactory
  Stream<DynamicTest> everyFileHasItsListedCount() throws IOException {
    Path sources = SharedData.path("SOURCES.md");
    String table = Files.readString(sources);
    List<DynamicTest> tests = new ArrayList<>();
    for (String folder : FOLDERS) {
      try (Stream<Path> files = Files.walk(SharedData.path(folder))) {
        for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
          String name = sources.getParent().relativize(file).toString();
          tests.add(DynamicTest.dynamicTest(name, () -> check(file, name, recordsOf(name, table))));
        }
      }
    }
    assertThat(tests).hasSizeGreaterThan(90);
    return tests.stream();
  }

  private static String recordsOf(String name, String table) {
    String row = table.lines().filter(line -> line.startsWith("| `" + name + "`")).findAny().get();
    return row.split("\\|")[4].strip();
  }

  /** The number before a word in a cell such as "51,329 A, 2,328 W", or -1. */
  private static long listed(String records, String word) {
    Matcher number = Pattern.compile("(\\d[\\d,]*) " + word + "\\b").matcher(records);
    return number.find() ? Long.parseLong(number.group(1).replace(",", "")) : -1;
  }

  private void check(Path file, String name, String records) {
    if (name.startsWith("pcap") || name.contains("_trace")) {
      checkTraffic(file, name, records);
    } else if (name.startsWith("routes") || name.startsWith("bgp-updates")) {
      checkRoutes(file, name, records);
    } else {
      RuleFile read =
          RuleFiles.read(file, RuleOptions.forMatching(warnings::add).skippingUnsupported(true));
      assertThat(read.entries() + read.skipped()).as(name).isEqualTo(listed(records, "\\w+"));
      assertThat(read.skipped() == 0 || name.startsWith("flows")).as(name).isTrue();
    }
  }

  private void checkRoutes(Path file, String name, String records) {
    long announced = 0;
    long withdrawn = 0;
    try (RouteReader routes = RouteReader.open(file, warnings::add)) {
      while (routes.next()) {
        announced += routes.isWithdrawal() ? 0 : 1;
        withdrawn += routes.isWithdrawal() ? 1 : 0;
      }
      if (routes instanceof MrtRoutes mrt) {
        assertThat(mrt.records()).as(name).isEqualTo(listed(records, "MRT"));
      } else if (listed(records, "W") >= 0) {
        assertThat(List.of(announced, withdrawn))
            .as(name)
            .containsExactly(listed(records, "A"), listed(records, "W"));
      } else {
        assertThat(announced + withdrawn + routes.skipped())
            .as(name)
            .isEqualTo(listed(records, "\\w+"));
      }
    }
  }

  private void checkTraffic(Path file, String name, String records) {
    long packets = 0;
    long ipv6 = 0;
    Set<List<Long>> destinations = new HashSet<>();
    long[] key = Keys.empty();
    try (TrafficReader traffic = TrafficReader.open(file, warnings::add)) {
      for (; traffic.next(key); packets++) {
        ipv6 += Field.ETH_TYPE.get(key) == EtherType.IPV6 ? 1 : 0;
        if (name.startsWith("pcap")) {
          destinations.add(
              List.of(
                  Field.IPV4_DST.get(key), Field.IPV6_DST.getHigh(key), Field.IPV6_DST.get(key)));
        }
      }
    }
    assertThat(packets).as(name).isEqualTo(listed(records, "\\w+"));
    assertThat(ipv6).as(name).isEqualTo(Math.max(0, listed(records, "IPv6")));
    if (records.contains("destinations")) {
      assertThat(destinations).as(name).hasSize((int) listed(records, "destinations"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"20100722.2015", "20160811.1600"})
  void binaryUpdatesEqualThoseThatBgpdumpPrinted(String date) {
    String stem = "bgp-updates/updates." + date;
    assertThat(routesOf(stem + ".mrt.gz")).isEqualTo(routesOf(stem + ".txt.gz"));
  }

  @Test
  void aCutTableGivesWhatCameBeforeAndWarns() {
    assertThat(routesOf("routes/rib6.20151101.0600_firstMB.mrt.bz2"))
        .isNotEmpty()
        .allMatch(route -> route.matches("[0-9a-f:]+/\\d+ [0-9a-f:]+"));
    assertThat(warnings).anyMatch(warning -> warning.contains("cut off after record 6871"));
  }

  @Test
  void routersTablesGiveTheirNextHops() {
    assertThat(routesOf("routes/internet2_atla_fib.txt.gz"))
        .contains(
            "1.8.1.0/24 64.57.28.112",
            "0.0.0.0/32 drop",
            "2001:200:e000:853::/64 fe80::226:88ff:fec8:f0a5")
        .noneMatch(route -> route.contains("/0 "));
    assertThat(routesOf("routes/stanford/bbra_rtr_route.txt"))
        .startsWith("0.0.0.0/0 172.20.4.2", "0.0.0.0/8 drop", "0.0.0.0/32 receive");
  }

  private List<String> routesOf(String name) {
    try (RouteReader routes = RouteReader.open(SharedData.path(name), warnings::add)) {
      return Reading.linesOf(routes);
    }
  }

  /** The last column of a trace names the rule that its header was made from. */
  @ParameterizedTest
  @ValueSource(strings = {"acl1_1k", "fw1_1k", "ipc1_1k", "hs_acl1"})
  void everyHeaderMatchesTheRuleThatItWasMadeFrom(String set) throws IOException {
    Path trace = SharedData.path("classbench/traced/" + set + "_trace.gz");
    List<Rule> rules =
        RuleFiles.read(trace.resolveSibling(set), RuleOptions.forMatching(warnings::add))
            .policy()
            .rules();
    long[] key = Keys.empty();
    try (TrafficReader traffic = TrafficReader.open(trace, warnings::add);
        InputStream in = new GZIPInputStream(Files.newInputStream(trace))) {
      BufferedReader text = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
      for (String line : text.lines().toList()) {
        String[] columns = line.strip().split("\\s+");
        int index = Integer.parseInt(columns[columns.length - 1]) - (set.startsWith("hs") ? 1 : 0);
        assertThat(traffic.next(key) && rules.get(index).matches(key)).as(line).isTrue();
      }
    }
  }
}
