package io.bloomgate.tables.energy;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * How wide a TCAM must be for some entries: every field that any of them looks at. IPv4 prefixes
 * take the narrowest, of 40 bits, and five fields take 104. The Ethernet type chooses the form of
 * the key and is no part of it; the protocol and both ports come together.
 */
public final class KeyWidth {
  private static final int NARROWEST = 40;
  private static final List<BitField> FIELDS =
      Keys.LAYOUT.fields().stream().filter(field -> !field.equals(Field.ETH_TYPE.bits())).toList();
  private static final List<BitField> TRANSPORT =
      Stream.of(Field.IP_PROTO, Field.L4_SRC, Field.L4_DST).map(Field::bits).toList();

  /** For each field, the bits of which any one brings it into the key. */
  private static final List<Mask> CAUSES = FIELDS.stream().map(KeyWidth::causesOf).toList();

  private final Map<Mask, Integer> entriesByMask = new HashMap<>();
  private final int[] masksByField = new int[FIELDS.size()];
  private int bits;

  public void add(Pattern entry) {
    if (entriesByMask.merge(entry.mask(), 1, Integer::sum) == 1) {
      count(entry.mask(), 1);
    }
  }

  public void remove(Pattern entry) {
    if (entriesByMask.merge(entry.mask(), -1, (had, step) -> had == 1 ? null : had + step)
        == null) {
      count(entry.mask(), -1);
    }
  }

  public int bits() {
    return Math.max(NARROWEST, bits);
  }

  /** How many different masks the entries have. */
  public int masks() {
    return entriesByMask.size();
  }

  private static Mask causesOf(BitField field) {
    long[] words = Keys.empty();
    (TRANSPORT.contains(field) ? TRANSPORT : List.of(field)).forEach(f -> f.set(words, -1L, -1L));
    return Mask.of(words);
  }

  private void count(Mask mask, int step) {
    bits = 0;
    for (int i = 0; i < masksByField.length; i++) {
      BitField field = FIELDS.get(i);
      Mask causes = CAUSES.get(i);
      long shared = 0;
      for (int word = field.word(); word < causes.length(); word++) {
        shared |= mask.word(word) & causes.word(word);
      }
      masksByField[i] += shared == 0 ? 0 : step;
      bits += masksByField[i] > 0 ? field.width() : 0;
    }
  }
}
