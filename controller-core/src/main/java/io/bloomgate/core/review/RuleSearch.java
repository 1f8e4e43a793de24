package io.bloomgate.core.review;

import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** Tells the rules that a search finds: by a part of the name, or by an address that they name. */
public final class RuleSearch implements Predicate<Rule> {
  /** For each place where an address can stand, how a match says so. */
  private static final List<String> PLACES =
      List.of(
          "ip,ipv4_src=",
          "ip,ipv4_dst=",
          "arp,arp_spa=",
          "arp,arp_tpa=",
          "ipv6,ipv6_src=",
          "ipv6,ipv6_dst=",
          "eth_src=",
          "eth_dst=");

  /** The packets with the address in one place, and the bits of that field. */
  private record Address(Match packets, Mask field) {
    boolean isNamedBy(Rule rule) {
      Mask fixed = rule.match().pattern().mask();
      boolean looks = false;
      for (int i = 0; i < field.length(); i++) {
        looks |= (fixed.word(i) & field.word(i)) != 0;
      }
      return looks && rule.match().overlaps(packets);
    }
  }

  private final String text;
  private final List<Address> addresses = new ArrayList<>();

  /** An address may be a prefix, which finds the rules that cover some of it. */
  public RuleSearch(String search) {
    text = search.strip().toLowerCase(Locale.ROOT);
    for (String place :
        text.matches("[\\p{XDigit}/]*[.:][\\p{XDigit}.:/]+") ? PLACES : List.<String>of()) {
      try {
        Match packets = RuleText.parseMatch(place + text);
        Match anyType = packets.toBuilder().wildcard(Field.ETH_TYPE).build();
        addresses.add(new Address(packets, anyType.pattern().mask()));
      } catch (InputException ofAnotherKind) {
        // It is then no address of this field, and may still be one of another, or part of a name.
      }
    }
  }

  @Override
  public boolean test(Rule rule) {
    for (Address address : addresses) {
      if (address.isNamedBy(rule)) {
        return true;
      }
    }
    return text.isEmpty() || rule.name().toLowerCase(Locale.ROOT).contains(text);
  }
}
