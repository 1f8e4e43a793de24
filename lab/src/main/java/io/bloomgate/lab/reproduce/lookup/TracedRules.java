package io.bloomgate.lab.reproduce.lookup;

import io.bloomgate.filters.internal.pipelined.Stages;
import io.bloomgate.filters.internal.pipelined.TupleSpace;
import io.bloomgate.lab.generate.AccessListGenerator;
import io.bloomgate.lab.generate.Packets;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.files.traffic.TrafficReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A five-field rule set and its trace, standing for a column of Ahmadi and Wong's Table II.
 *
 * @param name what the results call it
 * @param rules the first that matches wins
 * @param packets keys
 * @param paperTuples the tuples of the paper's set
 * @param whyTuplesDiffer how this set differs from that
 */
record TracedRules(
    String name, List<Rule> rules, List<long[]> packets, int paperTuples, String whyTuplesDiffer) {

  static List<TracedRules> all(Inputs inputs) {
    if (inputs.data().isEmpty()) {
      return List.of(generate("ACL1", 752, 44, inputs), generate("FW1", 266, 36, inputs));
    }
    String sameFile = "the file has a few more rules than the paper counts";

    String otherFile =
        "another file from the same ClassBench seed, with more pairs of prefix lengths";
    List<TracedRules> sets = new ArrayList<>();
    sets.add(read("ACL1", "hs_acl1", "hs_acl1_trace.gz", 44, sameFile, inputs));
    sets.add(read("FW1", "hs_fw1", "hs_fw1_trace", 36, sameFile, inputs));
    if (!inputs.quick()) {
      sets.add(read("FW1-1k", "fw1_1k", "fw1_1k_trace.gz", 42, otherFile, inputs));
      sets.add(read("FW1-10k", "fw1_10k.gz", "fw1_10k_trace.gz", 57, otherFile, inputs));
      sets.add(
          read(
              "IPC1",
              "ipc1_1k",
              "ipc1_1k_trace.gz",
              179,
              "a ClassBench set modelled on it",
              inputs));
    }
    return sets;
  }

  static TracedRules read(
      String name, String rules, String trace, int tuples, String why, Inputs inputs) {
    Path file = inputs.file("classbench/traced/" + rules).orElseThrow();
    List<long[]> packets = new ArrayList<>();
    try (TrafficReader reader =
        TrafficReader.open(
            inputs.file("classbench/traced/" + trace).orElseThrow(), inputs.messages())) {
      for (long[] key = Keys.empty(); reader.next(key); key = Keys.empty()) {
        packets.add(key);
      }
    }
    RuleOptions options = RuleOptions.forMatching(inputs.messages());
    return new TracedRules(
        name, RuleFiles.read(file, options).policy().rules(), packets, tuples, why);
  }

  private static TracedRules generate(String name, int size, int tuples, Inputs inputs) {
    List<Rule> rules = new AccessListGenerator(inputs.seed() + size).rules(size);
    SplittableRandom random = new SplittableRandom(inputs.seed());
    List<long[]> packets = new ArrayList<>();
    for (int i = 0; i < (inputs.quick() ? 1 : 10) * size; i++) {
      packets.add(Keys.empty());
      Packets.within(rules.get(random.nextInt(size)), random, packets.getLast());
    }
    return new TracedRules(
        "a generated list as long as " + name, rules, packets, tuples, "generated rules");
  }

  /** A fresh tuple space of the rules. */
  TupleSpace search(Stages stages, long seed) {
    return new TupleSpace(
        rules.stream().map(TracedRules::withRanges).toList(),
        Field.L4_SRC.bits(),
        Field.L4_DST.bits(),
        stages,
        seed);
  }

  /** The tuples by the paper's Fig. 1, whose three levels are all ports, a range, and one port. */
  long tuplesByKindOfRange() {
    return rules.stream()
        .map(TracedRules::withRanges)
        .map(
            rule ->
                List.of(rule.pattern().mask(), kindOf(rule.source()), kindOf(rule.destination())))
        .distinct()
        .count();
  }

  private static int kindOf(TupleSpace.Range range) {
    int span = range.last() - range.first();
    return span == PortRange.MAX_PORT ? 0 : span > 0 ? 1 : 2;
  }

  /** A reader makes a mask of ports that are one; the paper gives every port range a level. */
  private static TupleSpace.Rule withRanges(Rule rule) {
    Match match = rule.match();
    return new TupleSpace.Rule(
        match.toBuilder().wildcard(Field.L4_SRC).wildcard(Field.L4_DST).build().pattern(),
        range(match.term(Field.L4_SRC), rule.sourcePorts()),
        range(match.term(Field.L4_DST), rule.destinationPorts()));
  }

  private static TupleSpace.Range range(Match.Term prefix, PortRange range) {
    long last = prefix.low() | (~prefix.maskLow() & PortRange.MAX_PORT);
    return new TupleSpace.Range(
        (int) Math.max(prefix.low(), range.first()), (int) Math.min(last, range.last()));
  }
}
