package io.bloomgate.rules.files.ruleset;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Match.Term;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.files.columns.IcmpMessage;
import io.bloomgate.rules.files.columns.PrefixParser;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The packets that an entry names, as the regions of the rules that it becomes.
 *
 * <p>Each word of an entry names a set, and the entry is their intersection. So {@code tcp any any
 * neq 80} is {@code exact(IP_PROTO, 6).and(ports(...))}: two regions, for ports 0-79 and 81-65535.
 *
 * @param regions they may overlap
 */
public record Packets(List<Region> regions) {
  /** One entry may become this many rules. */
  public static final int MAX_REGIONS = 100_000;

  public static final Packets NONE = new Packets(List.of());
  public static final Packets ALL = of(Match.builder());
  public static final Packets IPV4 = exact(Field.ETH_TYPE, EtherType.IPV4);
  public static final Packets IPV6 = exact(Field.ETH_TYPE, EtherType.IPV6);
  public static final Packets LATER_FRAGMENTS = of(IpFrag.LATER.addTo(Match.builder()));
  public static final Packets NOT_LATER_FRAGMENTS = of(IpFrag.NOT_LATER.addTo(Match.builder()));

  private static final long MAX_PAIRS = 50L * MAX_REGIONS;

  public Packets {
    if (regions.size() > MAX_REGIONS) {
      throw tooMany();
    }
  }

  private static InputException tooMany() {
    return new InputException("the entry takes more rules than the limit of " + MAX_REGIONS);
  }

  private static Packets of(Match.Builder match) {
    return new Packets(List.of(Region.of(match.build())));
  }

  public static Packets exact(Field field, long value) {
    return of(Match.builder().exact(field, value));
  }

  public static Packets masked(Field field, long value, long mask) {
    return of(Match.builder().masked(field, value, mask));
  }

  public static Packets like(Term term) {
    return of(
        Match.builder()
            .masked(term.field(), term.high(), term.low(), term.maskHigh(), term.maskLow()));
  }

  /** The packets whose field differs from a term's value under its mask. */
  public static Packets unlike(Term term) {
    Field field = term.field();
    List<Packets> parts = new ArrayList<>();
    if (!field.isMaskable()) {
      IntStream.range(0, 1 << field.width())
          .filter(value -> ((value ^ term.low()) & term.maskLow()) != 0)
          .forEach(value -> parts.add(exact(field, value)));
      return union(parts);
    }
    // One region for each bit that can be the first to differ.
    for (int bit = field.width() - 1; bit >= 0; bit--) {
      long flipHigh = bit >= 64 ? 1L << bit : 0;
      long flipLow = bit >= 64 ? 0 : 1L << bit;
      if (((term.maskHigh() & flipHigh) | (term.maskLow() & flipLow)) != 0) {
        long aboveHigh = term.maskHigh() & (bit >= 64 ? -flipHigh : -1L);
        long aboveLow = term.maskLow() & -flipLow;
        parts.add(
            like(
                new Term(
                    field, term.high() ^ flipHigh, term.low() ^ flipLow, aboveHigh, aboveLow)));
      }
    }
    return union(parts);
  }

  /** The packets from or to a prefix. */
  public static Packets prefix(PrefixParser prefix, boolean asSource) {
    return of(prefix.addTo(Match.builder(), asSource));
  }

  /** The packets from or to the addresses from one to another, both included. */
  public static Packets range(String first, String last, boolean asSource) {
    PrefixParser prefix = new PrefixParser();
    BigInteger from = address(prefix, first);
    boolean ipv6 = prefix.isIpv6();
    BigInteger to = address(prefix, last);
    if (ipv6 != prefix.isIpv6() || from.compareTo(to) > 0) {
      throw new InputException("the range " + first + " to " + last + " must rise in one family");
    }
    List<Packets> blocks = new ArrayList<>();
    while (from.compareTo(to) <= 0) {
      int fits = to.subtract(from).add(BigInteger.ONE).bitLength() - 1;
      int free = from.signum() == 0 ? fits : Math.min(fits, from.getLowestSetBit());
      prefix.set(ipv6, from.shiftRight(64).longValue(), from.longValue(), (ipv6 ? 128 : 32) - free);
      blocks.add(prefix(prefix, asSource));
      from = from.add(BigInteger.ONE.shiftLeft(free));
    }
    return union(blocks);
  }

  private static BigInteger address(PrefixParser prefix, String text) {
    prefix.requireAddress(text);
    return new BigInteger("%016x%016x".formatted(prefix.high(), prefix.low()), 16);
  }

  /** The packets from or to a set of ports. */
  public static Packets ports(BitSet ports, boolean asSource) {
    List<Region> runs = new ArrayList<>();
    for (int first = ports.nextSetBit(0); first >= 0; ) {
      int end = ports.nextClearBit(first);
      PortRange run = new PortRange(first, end - 1);
      runs.add(
          new Region(
              Match.ANY, asSource ? run : PortRange.ANY, asSource ? PortRange.ANY : run, true));
      first = ports.nextSetBit(end);
    }
    return new Packets(runs);
  }

  /** The packets of an ICMP or ICMPv6 message. */
  public static Packets icmp(IcmpMessage message, boolean ipv6) {
    Packets type =
        exact(ipv6 ? Field.ICMPV6_TYPE : Field.ICMPV4_TYPE, message.type()).inTransport();
    return message.code() == IcmpMessage.ANY_CODE
        ? type
        : type.and(exact(ipv6 ? Field.ICMPV6_CODE : Field.ICMPV4_CODE, message.code()));
  }

  public static Packets union(Collection<Packets> sets) {
    Set<Region> all = new LinkedHashSet<>();
    for (Packets set : sets) {
      all.addAll(set.regions);
      if (all.size() > MAX_REGIONS) {
        throw tooMany();
      }
    }
    return new Packets(List.copyOf(all));
  }

  public Packets or(Packets other) {
    return union(List.of(this, other));
  }

  public Packets and(Packets other) {
    if ((long) regions.size() * other.regions.size() > MAX_PAIRS) {
      throw tooMany();
    }
    List<Region> common = new ArrayList<>();
    for (Region mine : regions) {
      for (Region theirs : other.regions) {
        Region both = mine.and(theirs);
        if (both != null && common.add(both) && common.size() > MAX_REGIONS) {
          throw tooMany();
        }
      }
    }
    return new Packets(common);
  }

  public boolean isEmpty() {
    return regions.isEmpty();
  }

  public Packets filter(Predicate<Region> wanted) {
    return new Packets(regions.stream().filter(wanted).toList());
  }

  /** Whether every packet has this value in a field. */
  public boolean allHave(Field field, Predicate<Long> value) {
    return regions.stream()
        .map(region -> region.match().term(field))
        .allMatch(term -> term.isExact() && value.test(term.low()));
  }

  /** The same packets, marked as told by their transport header. */
  public Packets inTransport() {
    return and(new Packets(List.of(new Region(Match.ANY, PortRange.ANY, PortRange.ANY, true))));
  }

  /** Leaves out the later fragments that would pass a test of the header that they lack. */
  public Packets withHeaderPresent() {
    Predicate<Region> leaks = region -> region.transport() && region.passesEmptyTransport();
    return filter(leaks.negate()).or(filter(leaks).and(NOT_LATER_FRAGMENTS));
  }

  /** The later fragments that meet all but the transport tests, where there are such tests. */
  public Packets laterFragments() {
    return new Packets(
            regions.stream()
                .filter(Region::transport)
                .map(Region::withoutTransport)
                .distinct()
                .toList())
        .and(LATER_FRAGMENTS);
  }
}
