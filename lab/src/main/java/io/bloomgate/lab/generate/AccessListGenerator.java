package io.bloomgate.lab.generate;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.Addresses;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Five-field access lists: hosts and subnets of a few sites, well-known ports and some ranges. The
 * more specific rules come first, so that few are hidden.
 */
public final class AccessListGenerator {
  private static final int[] LENGTHS = {32, 30, 28, 26, 24, 22, 16, 8, 0};
  private static final Weighted SOURCE_SHARES = new Weighted(40, 4, 6, 4, 16, 6, 8, 4, 12);
  private static final Weighted DESTINATION_SHARES = new Weighted(55, 5, 8, 5, 16, 5, 4, 1, 1);
  private static final int[] PROTOCOLS = {IpProtocol.TCP, IpProtocol.UDP, IpProtocol.ICMP, 0};
  private static final Weighted PROTOCOL_SHARES = new Weighted(70, 18, 4, 8);
  private static final int[] SERVICES = {22, 25, 53, 80, 123, 161, 389, 443, 445, 1521, 3306, 8080};
  private static final PortRange UNPRIVILEGED = new PortRange(1024, PortRange.MAX_PORT);
  private static final int RULES_PER_SITE = 40;

  /** The addresses of a rule fix at least this many bits, or it would cover most others. */
  private static final int LEAST_ADDRESS_BITS = 24;

  private record Draft(Match match, PortRange sourcePorts, PortRange destinationPorts) {
    int addressBits() {
      return Long.bitCount(match.pattern().mask().word(Field.IPV4_DST.bits().word()));
    }
  }

  private final SplittableRandom random;

  public AccessListGenerator(long seed) {
    random = new SplittableRandom(seed);
  }

  /** Distinct rules, the first with the highest priority. */
  public List<Rule> rules(int count) {
    long[] sites = random.longs(4 + count / RULES_PER_SITE, 1L << 24, 224L << 24).toArray();
    Set<Draft> drafts = new LinkedHashSet<>();
    while (drafts.size() < count) {
      Draft draft = draft(sites);
      if (draft.addressBits() >= LEAST_ADDRESS_BITS) {
        drafts.add(draft);
      }
    }
    List<Rule> rules = new ArrayList<>();
    for (Draft draft :
        drafts.stream().sorted(Comparator.comparingInt(Draft::addressBits).reversed()).toList()) {
      rules.add(
          new Rule(
              "rule-" + (rules.size() + 1),
              count - rules.size(),
              draft.match,
              draft.sourcePorts,
              draft.destinationPorts,
              Policy.FORWARD,
              OptionalLong.empty()));
    }
    return rules;
  }

  private Draft draft(long[] sites) {
    Match.Builder match =
        Match.builder()
            .exact(Field.ETH_TYPE, EtherType.IPV4)
            .prefix(Field.IPV4_SRC, 0, host(sites), LENGTHS[SOURCE_SHARES.next(random)])
            .prefix(Field.IPV4_DST, 0, host(sites), LENGTHS[DESTINATION_SHARES.next(random)]);
    int protocol = PROTOCOLS[PROTOCOL_SHARES.next(random)];
    if (protocol != 0) {
      match.exact(Field.IP_PROTO, protocol);
    }
    if (!IpProtocol.hasPorts(protocol)) {
      return new Draft(match.build(), PortRange.ANY, PortRange.ANY);
    }
    return new Draft(
        match.build(), random.nextInt(20) == 0 ? UNPRIVILEGED : PortRange.ANY, destinationPorts());
  }

  private long host(long[] sites) {
    return sites[random.nextInt(sites.length)] ^ random.nextInt(1 << 12);
  }

  private PortRange destinationPorts() {
    int service = SERVICES[random.nextInt(SERVICES.length)];
    int first = 100 * random.nextInt(10, 100);
    return switch (random.nextInt(20)) {
      case 0 -> UNPRIVILEGED;
      case 1, 2 -> new PortRange(first, first + (random.nextBoolean() ? 9 : 99));
      case 3, 4, 5, 6, 7 -> PortRange.ANY;
      default -> new PortRange(service, service);
    };
  }

  /** A generated rule as a line of a ClassBench file. */
  public static String line(Rule rule) {
    Match.Term protocol = rule.match().term(Field.IP_PROTO);
    return String.format(
        Locale.ROOT,
        "@%s\t%s\t%d : %d\t%d : %d\t0x%02x/0x%02X",
        prefix(rule.match().term(Field.IPV4_SRC)),
        prefix(rule.match().term(Field.IPV4_DST)),
        rule.sourcePorts().first(),
        rule.sourcePorts().last(),
        rule.destinationPorts().first(),
        rule.destinationPorts().last(),
        protocol.low(),
        protocol.maskLow());
  }

  private static String prefix(Match.Term address) {
    return Addresses.format(false, 0, address.low()) + "/" + Long.bitCount(address.maskLow());
  }
}
