package io.bloomgate.lab.generate;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.Addresses;
import io.bloomgate.rules.text.Words;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The text forms of a trace. */
public enum TraceFormat {
  /** A destination address per line. */
  ADDRESSES,

  /** The five decimal columns of a ClassBench trace. */
  CLASSBENCH;

  private static final Set<Field> DESTINATIONS =
      EnumSet.of(Field.ETH_TYPE, Field.IPV4_DST, Field.IPV6_DST);
  private static final List<Field> COLUMNS =
      List.of(Field.IPV4_SRC, Field.IPV4_DST, Field.L4_SRC, Field.L4_DST, Field.IP_PROTO);

  /**
   * The simplest form that holds every field which the rules look at.
   *
   * @throws InputException if none does
   */
  public static TraceFormat forRules(List<Rule> rules) {
    if (rules.stream().allMatch(TraceFormat::isOnDestination)) {
      return ADDRESSES;
    }
    for (Rule rule : rules) {
      if (!rule.match().terms().stream().allMatch(TraceFormat::isInColumns)) {
        throw new InputException(
            "rule "
                + Words.quote(rule.name())
                + " looks at more than a trace file holds (IPv4's five fields, or a destination);"
                + " 'bloomgate replay RULES' generates its own traffic for any rules");
      }
    }
    return CLASSBENCH;
  }

  private static boolean isOnDestination(Rule rule) {
    long type = rule.match().term(Field.ETH_TYPE).low();
    return (type == EtherType.IPV4 || type == EtherType.IPV6)
        && rule.sourcePorts().equals(PortRange.ANY)
        && rule.destinationPorts().equals(PortRange.ANY)
        && rule.match().terms().stream().allMatch(term -> DESTINATIONS.contains(term.field()));
  }

  private static boolean isInColumns(Match.Term term) {
    return term.field() == Field.ETH_TYPE
        ? term.low() == EtherType.IPV4
        : COLUMNS.stream().anyMatch(column -> column.bits().equals(term.field().bits()));
  }

  /** Appends a packet's line, without its end. */
  public void append(long[] key, StringBuilder line) {
    if (this == ADDRESSES) {
      boolean ipv6 = Field.ETH_TYPE.get(key) == EtherType.IPV6;
      Field address = ipv6 ? Field.IPV6_DST : Field.IPV4_DST;
      Addresses.append(line, ipv6, address.getHigh(key), address.get(key));
      return;
    }
    for (Field column : COLUMNS) {
      line.append(column == COLUMNS.getFirst() ? "" : "\t").append(column.get(key));
    }
  }
}
