package io.bloomgate.lab.bench.filters;

import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.routes.RouteReader;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rules that the workloads draw from. */
final class RulePools {
  static final String IPV4_ROUTES = "routes/ris_as3333_20260511_ipv4.txt.gz";
  static final String IPV6_ROUTES = "routes/ris_as3333_20260511_ipv6.txt.gz";

  private static final int LEAST_USEFUL_PREFIX = 8;

  private RulePools() {}

  /** The prefixes of a routing table, but for a default route, which would leave no misses. */
  static List<Rule> routes(Workbench bench, String file) {
    List<Rule> rules = new ArrayList<>();
    try (RouteReader route = RouteReader.open(bench.data(file), bench::progress)) {
      while (route.next()) {
        if (route.length() > 0) {
          rules.add(prefix(route.isIpv6(), route.high(), route.low(), route.length()));
        }
      }
    }
    return rules;
  }

  /** Every address of 10.0.0.0/16. */
  static List<Rule> hosts() {
    return IntStream.range(0, 1 << 16).mapToObj(i -> prefix(false, 0, 10 << 24 | i, 32)).toList();
  }

  private static Rule prefix(boolean ipv6, long high, long low, int length) {
    Match match =
        Match.builder()
            .exact(Field.ETH_TYPE, ipv6 ? EtherType.IPV6 : EtherType.IPV4)
            .prefix(ipv6 ? Field.IPV6_DST : Field.IPV4_DST, high, low, length)
            .build();
    return Rule.of("", length, match, List.of());
  }

  /** The ClassBench files of a nominal size, such as {@code 10k}. */
  static List<Path> classBenchFiles(Workbench bench, String size) throws IOException {
    Path folder = bench.data("classbench");
    try (Stream<Path> files = Files.list(folder)) {
      List<Path> found =
          files
              .filter(file -> file.getFileName().toString().matches(".*_" + size + "(\\.gz)?"))
              .sorted()
              .toList();
      if (found.isEmpty()) {
        throw new InputException(folder + " has no ClassBench file whose name ends in _" + size);
      }
      return found;
    }
  }

  /** A file's rules, but for a last one that matches everything. */
  static List<Rule> classBench(Path file) {
    return new RuleSet(RuleFiles.read(file, RuleOptions.forMatching(warning -> {}))).rules();
  }

  /** Leaves out the rules with both addresses shorter than /8, as they would leave no misses. */
  static List<Rule> withoutWidest(List<Rule> rules) {
    return rules.stream()
        .filter(rule -> isUseful(rule, Field.IPV4_SRC) || isUseful(rule, Field.IPV4_DST))
        .toList();
  }

  private static boolean isUseful(Rule rule, Field address) {
    return Long.bitCount(rule.match().term(address).maskLow()) >= LEAST_USEFUL_PREFIX;
  }
}
