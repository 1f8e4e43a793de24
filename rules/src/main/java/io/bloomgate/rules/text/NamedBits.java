package io.bloomgate.rules.text;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.Match.Term;
import io.bloomgate.rules.TcpFlag;
import java.util.Arrays;
import java.util.Locale;
import java.util.StringJoiner;

/** Open vSwitch's words for the values of {@code ip_frag} and {@code tcp_flags}. */
final class NamedBits {
  private NamedBits() {}

  static Term parseFragment(String text) {
    for (IpFrag kind : IpFrag.values()) {
      if (kind.label().equalsIgnoreCase(text)) {
        return new Term(Field.IP_FRAG, 0, kind.value(), 0, kind.mask());
      }
    }
    throw new InputException(
        "ip_frag must be no, yes, first, later or not_later, not " + Words.quote(text));
  }

  /** Reads {@code +syn-ack}, which leaves other flags free, or {@code syn|ack}, which does not. */
  static Term parseFlags(String text) {
    boolean signed = text.startsWith("+") || text.startsWith("-");
    long value = 0;
    long named = 0;
    for (String word : text.split(signed ? "(?=[+-])" : "\\|", -1)) {
      long bit = flag(signed ? word.substring(1) : word);
      if ((named & bit) != 0) {
        throw new InputException("tcp_flags names a flag twice in " + Words.quote(text));
      }
      named |= bit;
      value |= word.startsWith("-") ? 0 : bit;
    }
    return new Term(Field.TCP_FLAGS, 0, value, 0, signed ? named : Field.TCP_FLAGS.bits().ones());
  }

  private static long flag(String name) {
    // Open vSwitch prints the three reserved bits so.
    if (name.matches("\\[[248]00]")) {
      return Long.parseLong(name, 1, 4, 16);
    }
    return Arrays.stream(TcpFlag.values())
        .filter(flag -> flag.label().equals(name.toLowerCase(Locale.ROOT)))
        .findAny()
        .orElseThrow(
            () ->
                new InputException(
                    "%s is no TCP flag; write them as +syn-ack or syn|ack"
                        .formatted(Words.quote(name))))
        .bit();
  }

  /** The term in words, or null if there are none for it. */
  static String format(Term term) {
    if (term.field() == Field.IP_FRAG) {
      return Arrays.stream(IpFrag.values())
          .filter(kind -> kind.value() == term.low() && kind.mask() == term.maskLow())
          .map(IpFrag::label)
          .findAny()
          .orElse(null);
    }
    long unsaid = term.isExact() ? term.low() : term.maskLow();
    StringJoiner words = new StringJoiner(term.isExact() ? "|" : "").setEmptyValue("0");
    for (TcpFlag flag : TcpFlag.values()) {
      if ((unsaid & flag.bit()) != 0) {
        String sign = (term.low() & flag.bit()) != 0 ? "+" : "-";
        words.add((term.isExact() ? "" : sign) + flag.label());
        unsaid &= ~flag.bit();
      }
    }
    return unsaid == 0 ? words.toString() : null;
  }
}
