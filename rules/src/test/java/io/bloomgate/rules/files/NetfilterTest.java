package io.bloomgate.rules.files;

import static io.bloomgate.rules.files.Reading.utf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetfilterTest {
  private record Condition(String words, Predicate<long[]> holds) {}

  private record ChainRule(int place, List<Condition> conditions, String target, boolean goes) {}

  private static final Predicate<long[]> TCP = key -> Field.IP_PROTO.get(key) == 6;
  private static final Predicate<long[]> WHOLE = key -> !IpFrag.LATER.holds(key);
  private static final List<Condition> ADDRESSES =
      List.of(
          new Condition("", key -> true),
          new Condition("-s 10.0.0.0/31", key -> Field.IPV4_SRC.get(key) % 4 < 2),
          new Condition("! -s 10.0.0.1", key -> Field.IPV4_SRC.get(key) % 4 != 1),
          new Condition(
              "-m iprange --src-range 10.0.0.1-10.0.0.2",
              key -> (Field.IPV4_SRC.get(key) + 1) % 4 >= 2));
  private static final List<Condition> SERVICES =
      List.of(
          new Condition("", key -> true),
          new Condition("-p udp", TCP.negate()),
          new Condition("-f", WHOLE.negate()),
          new Condition("-p tcp --dport :1", TCP.and(WHOLE).and(key -> Field.L4_DST.get(key) <= 1)),
          new Condition(
              "-p tcp -m multiport ! --dports 1,3",
              TCP.and(WHOLE).and(key -> Field.L4_DST.get(key) % 2 == 0)),
          new Condition(
              "-p tcp ! --syn", TCP.and(WHOLE).and(key -> Field.TCP_FLAGS.get(key) != 2)));
  private static final List<String> CHAINS = List.of("FORWARD", "A", "B", "C");
  private static final int RETURNED = Integer.MIN_VALUE;

  private final Reading reading = new Reading();

  @Test
  void flattenedChainsGiveEachPacketTheRuleThatWalkingThemDoes() {
    SplittableRandom random = new SplittableRandom(7);
    for (int trial = 0; trial < 150; trial++) {
      boolean drops = random.nextBoolean();
      StringBuilder text =
          new StringBuilder("-P FORWARD " + (drops ? "DROP" : "ACCEPT") + "\n-N A\n-N B\n-N C\n");
      List<List<ChainRule>> chains = randomChains(random, text);
      RuleFile file = reading.file(utf8(text.toString()));
      for (int packet = 0; packet < 100; packet++) {
        long[] key = randomPacket(random);
        int decided = walk(chains, 0, key);
        int winner = file.policy().linearSearch(key);
        assertThat(file.placeOf(winner))
            .as(text::toString)
            .isEqualTo(decided == RETURNED ? 0 : Math.abs(decided));
        assertThat(file.policy().actionsOf(winner).isEmpty())
            .isEqualTo(decided == RETURNED ? drops : decided < 0);
      }
    }
  }

  private static List<List<ChainRule>> randomChains(SplittableRandom random, StringBuilder text) {
    List<List<ChainRule>> chains = new ArrayList<>();
    int place = 0;
    for (String chain : CHAINS) {
      List<String> targets = new ArrayList<>(List.of("ACCEPT", "DROP", "RETURN", "LOG"));
      targets.addAll(CHAINS.subList(chains.size() + 1, CHAINS.size()));
      chains.add(new ArrayList<>());
      for (int i = 0; i < 3; i++) {
        Condition address = ADDRESSES.get(random.nextInt(ADDRESSES.size()));
        Condition service = SERVICES.get(random.nextInt(SERVICES.size()));
        String target = targets.get(random.nextInt(targets.size()));
        boolean goes = CHAINS.contains(target) && random.nextInt(3) == 0;
        chains.getLast().add(new ChainRule(++place, List.of(address, service), target, goes));
        text.append(
            String.join(
                " ", "-A", chain, address.words, service.words, goes ? "-g" : "-j", target, "\n"));
      }
    }
    return chains;
  }

  private static long[] randomPacket(SplittableRandom random) {
    String port = ",tp_dst=" + random.nextInt(4);
    List<String> kinds =
        List.of(
            "udp" + port,
            "tcp,ip_frag=later",
            "tcp,tcp_flags=syn" + port,
            "tcp,tcp_flags=ack" + port);
    return RuleText.parsePacket(
        kinds.get(random.nextInt(kinds.size())) + ",nw_src=10.0.0." + random.nextInt(4));
  }

  /** As the kernel does: the place of the rule that accepts, or its negative for one that drops. */
  private static int walk(List<List<ChainRule>> chains, int chain, long[] key) {
    for (ChainRule rule : chains.get(chain)) {
      if (rule.conditions.stream().allMatch(condition -> condition.holds.test(key))
          && !rule.target.equals("LOG")) {
        int decided =
            switch (rule.target) {
              case "ACCEPT" -> rule.place;
              case "DROP" -> -rule.place;
              case "RETURN" -> RETURNED;
              default -> walk(chains, CHAINS.indexOf(rule.target), key);
            };
        if (decided != RETURNED || rule.goes || rule.target.equals("RETURN")) {
          return decided;
        }
      }
    }
    return RETURNED;
  }

  @Test
  void eachFamilyHasItsOwnTableAndPolicy() {
    String saved =
        """
        # Generated by iptables-save v1.8.9
        *nat
        -A POSTROUTING -o eth0 -j MASQUERADE
        COMMIT
        *filter
        :FORWARD DROP [0:0]
        [5:300] -A FORWARD -p icmp -m icmp --icmp-type 3/4 -m comment --comment "a; b" -j ACCEPT
        COMMIT
        # Generated by ip6tables-save v1.8.9
        *filter
        -A FORWARD -p udp --dport 53 -j DROP
        COMMIT
        """;
    assertThat(reading.rules(saved))
        .containsExactly(
            "2 icmp,icmpv4_type=3,icmpv4_code=4 forward", "0 ip drop", "3 udp6,udp_dst=53 drop");
    assertThat(reading.warnings).singleElement().asString().contains("1 rules are skipped");
  }

  @Test
  void aScriptIsCarriedOutInOrder() {
    String script =
        """
        #!/bin/sh
        IPT=/sbin/iptables
        LAN="10.0.0.0/8"
        ipset create bad hash:net
        ipset add bad 192.0.2.0/24
        $IPT -A INPUT -p esp -j DROP
        $IPT -F
        $IPT -A INPUT -s $LAN \\
            -j ACCEPT
        sudo iptables -I INPUT -m set --match-set bad src -j DROP 2>/dev/null
        """;
    assertThat(reading.rules(script))
        .containsExactly("3 ip,ipv4_src=192.0.2.0/24 drop", "2 ip,ipv4_src=10.0.0.0/8 forward");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          -A FORWARD -m conntrack --ctstate NEW -j DROP  | cannot express -m conntrack (--skip
          -A FORWARD -i eth0 -j DROP                     | cannot express -i (--skip
          *raw~-A PREROUTING -j DROP~COMMIT              | drops packets in the table raw
          -A FORWARD -j DORP                             | there is no chain
          -N A~-A FORWARD -j A~-A A -j A                 | the chains form a loop
          *filter~-A FORWARD -j DROP                     | cut off before its COMMIT
          -A FORWARD --dport 22 -j DROP                  | ports need -p
          for a in 1 2~iptables -A FORWARD -j DROP       | is not read
          create s hash:ip,port~add s 10.0.0.1,tcp:80    | is no list of prefixes (--skip
          create s hash:net~add t 10.0.0.1               | has not been created
          """)
  void whatCannotBeReadStopsTheRun(String lines, String cause) {
    assertThatThrownBy(() -> reading.rules(lines.replace('~', '\n')))
        .hasMessageStartingWith("in, line ")
        .hasMessageContaining(cause);
  }

  @Test
  void aSetHasRangesAndExceptions() {
    String set =
        """
        create s hash:net family inet
        add s 10.0.0.0/8 comment "all of it"
        add s 10.1.0.0/16 nomatch
        add s 10.1.1.1
        add s 192.0.2.1-192.0.2.6
        """;
    assertThat(
            reading.places(
                set,
                "nw_dst=10.2.0.0",
                "nw_dst=10.1.0.1",
                "nw_dst=10.1.1.1",
                "nw_dst=192.0.2.6",
                "nw_dst=192.0.2.7"))
        .containsExactly(1, 0, 3, 4, 0);
    assertThat(reading.file(utf8(set)).barePrefixes()).isTrue();
  }
}
