package io.bloomgate.lab.bench.classify;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;

/**
 * A rule on the first two words of a key, where the five fields of IPv4 lie. The peers are written
 * for these alone, which spares them the loops that a general classifier needs.
 */
record FiveFields(
    int priority,
    long mask0,
    long value0,
    long mask1,
    long value1,
    int firstSource,
    int lastSource,
    int firstDestination,
    int lastDestination) {

  static FiveFields of(Rule rule) {
    return of(rule.priority(), rule.match(), rule.sourcePorts(), rule.destinationPorts());
  }

  static FiveFields of(int priority, Match match, PortRange from, PortRange to) {
    Pattern pattern = match.pattern();
    return new FiveFields(
        priority,
        pattern.mask().word(0),
        pattern.value(0),
        pattern.mask().word(1),
        pattern.value(1),
        from.first(),
        from.last(),
        to.first(),
        to.last());
  }

  boolean matches(long word0, long word1) {
    if ((((word0 & mask0) ^ value0) | ((word1 & mask1) ^ value1)) != 0) {
      return false;
    }
    int source = (int) word0 >>> 16;
    int destination = (int) word0 & 0xffff;
    return (source - firstSource
            | lastSource - source
            | destination - firstDestination
            | lastDestination - destination)
        >= 0;
  }
}
