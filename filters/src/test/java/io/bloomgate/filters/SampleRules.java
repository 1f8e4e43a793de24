package io.bloomgate.filters;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A small key layout with the awkward parts of the real one, and seeded rules over it. */
public final class SampleRules {
  public static final BitField TYPE = new BitField(0, 16);
  public static final BitField PROTOCOL = new BitField(16, 8);
  public static final BitField PORT = new BitField(48, 16);
  public static final BitField SOURCE = new BitField(64, 32);
  public static final BitField IPV4 = new BitField(96, 32);
  public static final BitField IN_PORT = new BitField(128, 32);
  public static final BitField MAC = new BitField(192, 48);
  public static final BitField IPV6 = new BitField(256, 128);
  public static final BitField METADATA = new BitField(384, 64);

  public static final int IPV4_TYPE = 0x0800;
  public static final int IPV6_TYPE = 0x86dd;
  public static final int ARP_TYPE = 0x0806;

  private static final int WORDS = 7;
  private static final List<BitField> FIELDS =
      List.of(TYPE, PROTOCOL, PORT, SOURCE, IPV4, IN_PORT, MAC, IPV6, METADATA);

  /** Some bits of its keys belong to no field. */
  public static final KeyLayout LAYOUT =
      new KeyLayout(
          WORDS,
          FIELDS,
          List.of(
              new KeyLayout.Destination(rule(IPV4_TYPE).build(), IPV4),
              new KeyLayout.Destination(rule(IPV6_TYPE).build(), IPV6)));

  /** The kinds of rule that tables are made of. */
  public enum Shape {
    IPV4_PREFIX,
    IPV6_PREFIX,
    SHORT_PREFIX,
    CACHE_ENTRY,
    TRANSIT_ENTRY,
    FIVE_FIELDS,
    NOT_IP,
    ANY_FIELDS,
    ANY_BITS,
    MATCH_ALL
  }

  /** A rule in the making. */
  public static final class Builder {
    private final long[] value = new long[WORDS];
    private final long[] mask = new long[WORDS];

    public Builder exact(BitField field, long low) {
      return prefix(field, 0, low, field.width());
    }

    public Builder prefix(BitField field, long high, long low, int length) {
      int free = field.width() - length;
      field.set(value, high, low);
      field.set(
          mask, free >= 128 ? 0 : -1L << Math.max(0, free - 64), free >= 64 ? 0 : -1L << free);
      return this;
    }

    public Pattern build() {
      return Pattern.of(value, Mask.of(mask));
    }
  }

  private final SplittableRandom random;

  public SampleRules(long seed) {
    random = new SplittableRandom(seed);
  }

  public static Builder rule(int type) {
    return new Builder().exact(TYPE, type);
  }

  public static Filter filter(String name, int capacity) {
    return Filters.create(FilterSettings.sizedFor(name, capacity, 1), LAYOUT);
  }

  public Pattern next(Shape shape) {
    return switch (shape) {
      case IPV4_PREFIX -> some(rule(IPV4_TYPE), IPV4, routeLength()).build();
      case IPV6_PREFIX -> some(rule(IPV6_TYPE), IPV6, random.nextInt(16, 129)).build();
      case SHORT_PREFIX ->
          random.nextBoolean()
              ? some(rule(IPV4_TYPE), IPV4, random.nextInt(9)).build()
              : some(rule(IPV6_TYPE), IPV6, random.nextInt(17)).build();
      case CACHE_ENTRY -> {
        Builder entry = some(rule(IPV4_TYPE), IPV4, routeLength());
        entry.exact(IN_PORT, random.nextInt(1, 5));
        yield (random.nextInt(500) == 0 ? entry : entry.exact(MAC, random.nextInt(4))).build();
      }
      case TRANSIT_ENTRY ->
          some(rule(IPV4_TYPE), MAC, 48).exact(IN_PORT, random.nextInt(5, 9)).build();
      case FIVE_FIELDS -> {
        Builder entry = some(rule(IPV4_TYPE), IPV4, random.nextInt(33));
        some(some(entry, SOURCE, random.nextInt(33)), PORT, random.nextInt(17));
        yield some(entry, PROTOCOL, 8 * random.nextInt(2)).build();
      }
      case NOT_IP -> someFields(rule(ARP_TYPE + random.nextInt(3)), 1).build();
      case ANY_FIELDS -> someFields(new Builder(), 0).build();
      case ANY_BITS -> anyBits();
      case MATCH_ALL -> Pattern.ANY;
    };
  }

  public List<Pattern> next(Shape shape, int count) {
    List<Pattern> rules = new ArrayList<>();
    while (rules.size() < count) {
      rules.add(next(shape));
    }
    return rules;
  }

  /** As in a routing table, most prefixes have 24 bits. */
  private int routeLength() {
    return random.nextInt(5) < 3 ? 24 : random.nextInt(19, 24);
  }

  private Builder some(Builder rule, BitField field, int length) {
    return rule.prefix(field, random.nextLong(), random.nextLong(), length);
  }

  private Builder someFields(Builder rule, int firstField) {
    for (int n = random.nextInt(1, 4); n > 0; n--) {
      BitField field = FIELDS.get(random.nextInt(firstField, FIELDS.size()));
      some(rule, field, random.nextBoolean() ? field.width() : random.nextInt(field.width()) + 1);
    }
    return rule;
  }

  private Pattern anyBits() {
    long[] mask = new long[WORDS];
    for (int i = 0; i < WORDS; i++) {
      mask[i] = random.nextBoolean() ? random.nextLong() | random.nextLong() : 0;
    }
    TYPE.set(mask, 0, random.nextBoolean() ? -1L : random.nextLong());
    return Pattern.of(keyIn(Pattern.ANY), Mask.of(mask));
  }

  /** A random key that matches the rule, and is mostly IP where the rule leaves that open. */
  public long[] keyIn(Pattern rule) {
    long[] key = new long[WORDS];
    for (int i = 0; i < WORDS; i++) {
      key[i] = random.nextLong();
    }
    if (random.nextInt(4) > 0) {
      TYPE.set(key, 0, random.nextBoolean() ? IPV4_TYPE : IPV6_TYPE);
    }
    for (int i = 0; i < WORDS; i++) {
      key[i] = (key[i] & ~rule.mask().word(i)) | rule.value(i);
    }
    return key;
  }

  /** The share that a filter passes of keys drawn from rules of a shape that match no live rule. */
  public double falsePositiveRate(Filter filter, Iterable<Pattern> live, Shape shape, int misses) {
    int passed = 0;
    for (int seen = 0; seen < misses; ) {
      long[] key = keyIn(next(shape));
      boolean passes = filter.mightMatch(key);
      if (!passes || !matchesAny(live, key)) {
        seen++;
        passed += passes ? 1 : 0;
      }
    }
    return (double) passed / misses;
  }

  private static boolean matchesAny(Iterable<Pattern> rules, long[] key) {
    for (Pattern rule : rules) {
      if (rule.matches(key)) {
        return true;
      }
    }
    return false;
  }
}
