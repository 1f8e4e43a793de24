package io.bloomgate.tables.classify;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import java.util.SplittableRandom;

/** Kinds of random match. Values come from small pools, so that matches overlap. */
enum Shapes {
  ACCESS_LIST,
  MIXED_FAMILIES,
  ANY_BITS,
  ONE_MASK,
  ONE_MATCH;

  private static final Field[] FIVE = {
    Field.IPV4_SRC, Field.IPV4_DST, Field.L4_SRC, Field.L4_DST, Field.IP_PROTO
  };

  Match draw(SplittableRandom random) {
    Match.Builder match = Match.builder();
    switch (this) {
      case ACCESS_LIST -> prefixes(match, random, FIVE);
      case MIXED_FAMILIES -> {
        match.exact(Field.ETH_TYPE, random.nextInt(3));
        for (int i = random.nextInt(5); i > 0; i--) {
          prefixes(match, random, Field.values()[random.nextInt(Field.values().length)]);
        }
      }
      case ANY_BITS -> {
        long[] mask = random.longs(1 + random.nextInt(Keys.WORDS)).toArray();
        for (int i = 0; i < mask.length; i++) {
          mask[i] &= random.nextLong() & random.nextLong() & 0x8181818181818181L;
        }
        return new Match(Pattern.of(random.longs(Keys.WORDS).toArray(), Mask.of(mask)));
      }
      case ONE_MASK -> match.exact(Field.ETH_DST, random.nextInt(5_000)).exact(Field.IN_PORT, 1);
      case ONE_MATCH -> match.exact(Field.ETH_TYPE, 7);
    }
    return match.build();
  }

  private static void prefixes(Match.Builder match, SplittableRandom random, Field... fields) {
    for (Field field : fields) {
      long value = random.nextInt(12) * 0x9e3779b97f4a7c15L ^ random.nextInt(4);
      int length = random.nextInt(3) == 0 ? field.width() : random.nextInt(field.width());
      match.prefix(field, value, value, random.nextInt(4) == 0 ? 0 : length);
    }
  }

  /** A key inside a match, or one bit away from it. */
  static long[] keyNear(Match match, SplittableRandom random) {
    long[] key = Keys.empty();
    for (int i = 0; i < key.length; i++) {
      key[i] = match.pattern().value(i) | (random.nextLong() & ~match.pattern().mask().word(i));
    }
    if (random.nextInt(4) == 0) {
      key[random.nextInt(Math.max(1, match.pattern().mask().length()))] ^= 1L << random.nextInt(64);
    }
    return key;
  }
}
