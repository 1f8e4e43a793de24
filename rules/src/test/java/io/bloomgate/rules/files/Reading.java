package io.bloomgate.rules.files;

import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.routes.RouteReader;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.files.traffic.TrafficReader;
import io.bloomgate.rules.text.Addresses;
import io.bloomgate.rules.text.RuleText;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads bytes with each reader, and gives what was read as lines that a test can compare. */
final class Reading {
  final List<String> warnings = new ArrayList<>();
  RuleOptions options = RuleOptions.forPolicy(warnings::add);

  static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  RuleFile file(byte[] bytes) {
    return RuleFiles.read("in", new ByteArrayInputStream(bytes), options);
  }

  List<String> rules(String text) {
    return rules(utf8(text));
  }

  /** "PLACE MATCH ACTIONS", from the rule that beats all others down. */
  List<String> rules(byte[] bytes) {
    RuleFile file = file(bytes);
    Policy policy = file.policy();
    List<String> lines = new ArrayList<>();
    for (int index : policy.ranking()) {
      Rule rule = policy.rules().get(index);
      String actions = RuleText.formatActions(rule.actions());
      lines.add(file.placeOf(index) + " " + RuleText.formatMatch(rule) + " " + actions);
    }
    return lines;
  }

  /** The place of the entry that decides each packet, as {@code classify} prints it. */
  List<Integer> places(String text, String... packets) {
    RuleFile file = file(utf8(text));
    return Arrays.stream(packets)
        .map(packet -> file.placeOf(file.policy().linearSearch(RuleText.parsePacket(packet))))
        .toList();
  }

  boolean forwards(String text, String packet) {
    Policy policy = file(utf8(text)).policy();
    return !policy.actionsOf(policy.linearSearch(RuleText.parsePacket(packet))).isEmpty();
  }

  List<String> routes(String text) {
    return routes(utf8(text));
  }

  List<String> routes(byte[] bytes) {
    try (RouteReader in = RouteReader.open("in", new ByteArrayInputStream(bytes), warnings::add)) {
      return linesOf(in);
    }
  }

  /** "PREFIX NEXT-HOP", or "W PREFIX". */
  static List<String> linesOf(RouteReader in) {
    List<String> lines = new ArrayList<>();
    while (in.next()) {
      String prefix = Addresses.format(in.isIpv6(), in.high(), in.low()) + "/" + in.length();
      lines.add(in.isWithdrawal() ? "W " + prefix : prefix + " " + in.nextHop());
    }
    return lines;
  }

  List<String> packets(String text) {
    return packets(utf8(text));
  }

  List<String> packets(byte[] bytes) {
    List<String> lines = new ArrayList<>();
    long[] key = Keys.empty();
    try (TrafficReader in =
        TrafficReader.open("in", new ByteArrayInputStream(bytes), warnings::add)) {
      while (in.next(key)) {
        lines.add(RuleText.formatPacket(key).replace(",in_port=1,in_phy_port=1", ""));
      }
    }
    return lines;
  }
}
