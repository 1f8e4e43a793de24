package io.bloomgate.lab.reproduce.tsabf;

import io.bloomgate.lab.generate.AccessListGenerator;
import io.bloomgate.lab.generate.Route;
import io.bloomgate.lab.generate.RouteGenerator;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.routes.RouteReader;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The rules that the experiments draw from, real or generated, each list in a seeded order. */
final class SampleTables {
  private static final int HOSTS = 1 << 16;

  private final Inputs inputs;
  private final int prefixes;
  final List<Rule> ipv4;

  SampleTables(Inputs inputs) {
    this.inputs = inputs;
    prefixes = inputs.quick() ? 20_000 : 200_000;
    ipv4 = prefixes("routes/ris_as3333_20260511_ipv4.txt.gz", false);
  }

  List<Rule> ipv6() {
    return prefixes("routes/ris_as3333_20260511_ipv6.txt.gz", true);
  }

  /** The hosts of 10.0.0.0/16. */
  List<Rule> hosts() {
    return rules(
        IntStream.range(0, HOSTS)
            .mapToObj(i -> new Route(false, 0, 0x0a000000L + i, 32, 0))
            .toList());
  }

  /** An access list, without the rules whose addresses are so wide that they leave no misses. */
  List<Rule> fiveFields() {
    List<Rule> all =
        inputs
            .file("classbench/acl1_10k.gz")
            .map(
                file ->
                    RuleFiles.read(file, RuleOptions.forMatching(inputs.messages()))
                        .policy()
                        .rules())
            .orElseGet(() -> new AccessListGenerator(inputs.seed()).rules(10_000));
    return shuffled(all.stream().filter(SampleTables::fixesAnAddressByte).toList());
  }

  private static boolean fixesAnAddressByte(Rule rule) {
    return Long.bitCount(rule.match().term(Field.IPV4_SRC).maskLow()) >= 8
        || Long.bitCount(rule.match().term(Field.IPV4_DST).maskLow()) >= 8;
  }

  private List<Rule> prefixes(String name, boolean ipv6) {
    Optional<Path> file = inputs.file(name);
    if (file.isEmpty()) {
      return rules(new RouteGenerator(inputs.seed(), ipv6).table(prefixes, 1));
    }
    List<Route> routes = new ArrayList<>();
    try (RouteReader reader = RouteReader.open(file.get(), inputs.messages())) {
      while (reader.next()) {
        if (reader.length() > 0) {
          routes.add(new Route(reader.isIpv6(), reader.high(), reader.low(), reader.length(), 0));
        }
      }
    }
    if (routes.size() < prefixes) {
      throw new InputException(file.get() + " has under " + prefixes + " prefixes");
    }
    return rules(routes);
  }

  private List<Rule> rules(List<Route> routes) {
    return shuffled(routes).stream()
        .limit(prefixes)
        .map(route -> Rule.of("", route.length(), route.match(), Policy.FORWARD))
        .toList();
  }

  private <T> List<T> shuffled(List<T> items) {
    List<T> copy = new ArrayList<>(items);
    Collections.shuffle(copy, new SplittableRandom(inputs.seed()));
    return copy;
  }
}
