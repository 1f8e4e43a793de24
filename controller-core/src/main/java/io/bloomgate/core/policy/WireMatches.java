package io.bloomgate.core.policy;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.packet.Fragments;
import java.util.List;
import java.util.stream.Stream;

/** A policy can match ports whatever the protocol, and OpenFlow cannot. This bridges the two. */
public final class WireMatches {
  private static final List<Integer> WITH_PORTS =
      List.of(IpProtocol.TCP, IpProtocol.UDP, IpProtocol.SCTP);

  private WireMatches() {}

  /** The match without the bits that no OpenFlow field stands for. */
  public static Match.Builder stated(Match match) {
    Match.Builder stated = Match.builder();
    for (Match.Term term : Fragments.withoutAbsentFields(match).terms()) {
      if (term.field().oxmNumber() >= 0) {
        stated.masked(term.field(), term.high(), term.low(), term.maskHigh(), term.maskLow());
      }
    }
    return stated;
  }

  /** Matches that hold only packets of a rule: all of them, if it {@link #isWhole}. */
  public static List<Match> within(Rule rule) {
    return rule.expand().stream().flatMap(WireMatches::byProtocol).toList();
  }

  /** Matches that hold every packet of a rule, and perhaps more. */
  public static List<Match> around(Rule rule) {
    return isWhole(rule) ? within(rule) : List.of(stated(rule.match()).build());
  }

  /** False for a rule that takes some ports of any protocol, and the packets that have none. */
  public static boolean isWhole(Rule rule) {
    return rule.expand().stream()
        .noneMatch(piece -> fixesPorts(piece) && !fixesProtocol(piece) && takesPortless(piece));
  }

  private static Stream<Match> byProtocol(Match piece) {
    if (!fixesPorts(piece) || IpProtocol.hasPorts(piece.term(Field.IP_PROTO).low())) {
      return Stream.of(piece);
    }
    if (fixesProtocol(piece)) {
      return takesPortless(piece) ? Stream.of(stated(piece).build()) : Stream.empty();
    }
    return WITH_PORTS.stream()
        .map(number -> piece.toBuilder().exact(Field.IP_PROTO, number).build());
  }

  private static boolean fixesProtocol(Match match) {
    return match.term(Field.IP_PROTO).isExact();
  }

  private static boolean fixesPorts(Match match) {
    return (match.term(Field.L4_SRC).maskLow() | match.term(Field.L4_DST).maskLow()) != 0;
  }

  private static boolean takesPortless(Match match) {
    return (match.term(Field.L4_SRC).low() | match.term(Field.L4_DST).low()) == 0;
  }
}
