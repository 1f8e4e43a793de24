package io.bloomgate.core.cache;

import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.TableSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Cuts from the rule that wins a packet a wide entry around that packet, which overlaps no rule of
 * higher precedence. Such entries are independent: any of them can be cached, or evicted, alone.
 *
 * <p>The widest entries of a five-field policy have hundreds of masks, and every mask costs the
 * filter a probe and false positives. Yet about half of them are evicted before their first hit. So
 * once there are many masks, an entry that looks cold is narrowed, which is always safe, to a mask
 * that is common. If its neighbours then miss, they show that it was not cold, and are cut wide.
 *
 * <p>One thread at a time may use a cutter.
 */
public final class EntryCutter {
  /** The filter holds so many masks with ease, and up to them every entry is cut widest. */
  private static final int FEW_MASKS = 32;

  /** The misses that it is worth to make an entry's mask twice as common. */
  private static final double PRICE_OF_RARITY = 0.02;

  /** Masks that are not in use count as if so many entries had them: the rounder, the more. */
  private static final double UNUSED_WIDEST = 0.1;

  private static final double UNUSED_WHOLE_BYTES = 0.8;
  private static final double UNUSED_WHOLE_FIELDS = 1.6;
  private static final double UNUSED_ALL_FIELDS = 6.4;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
  private record Offer(long[] mask, double cost) {}

  private final int cacheEntries;
  private final RecentMasks recent;
  private PolicyInForce policy;
  private List<Field> fields;
  private Demand demand;

  /** A cutter for caches of the usual size. */
  public EntryCutter(PolicyIndex index) {
    this(new PolicyInForce(index), TableSettings.DEFAULT_CAPACITY);
  }

  /** A cutter for caches of about this many entries, which tells how long an entry lives. */
  public EntryCutter(PolicyInForce policy, int cacheEntries) {
    this.cacheEntries = cacheEntries;
    this.recent = new RecentMasks(cacheEntries);
    follow(policy);
  }

  /** Goes on under an edit of its policy, with what it has learnt of the traffic. */
  void follow(PolicyInForce edited) {
    policy = edited;
    fields = edited.tree().fieldsInUse();
  }

  public Cut cut(long[] key) {
    return cut(key, Mask.of());
  }

  /** The entry to cache for a packet. It fixes the required bits, and is {@link Expressible}. */
  public Cut cut(long[] key, Mask required) {
    MaskSearch search = new MaskSearch(policy, key, required);
    long[] mask = search.widest();
    if (recent.masks().size() > FEW_MASKS) {
      demand = demand != null ? demand : new Demand(policy.tree().size(), cacheEntries);
      long region = Pattern.of(key, Mask.of(mask)).fingerprint();
      mask =
          cheapest(
              search,
              key,
              mask,
              demand.missed(search.winner().number(), region, search.shareOfRule(mask)));
    }
    return new Cut(search.winner(), new Match(Pattern.of(key, recent.use(mask))));
  }

  /** The widest entry for a packet, whatever has been cut before. It leaves no trace. */
  public Cut widest(long[] key, Mask required) {
    MaskSearch search = new MaskSearch(policy, key, required);
    return new Cut(search.winner(), new Match(Pattern.of(key, Mask.of(search.widest()))));
  }

  /**
   * The entry that a mask cuts around a packet if that is safe, and else the widest. It tells
   * whether an entry that was cut under another policy may stay, and leaves no trace.
   */
  public Cut recut(long[] key, Mask required, Mask held) {
    MaskSearch search = new MaskSearch(policy, key, required);
    long[] mask = required.toArray(Keys.WORDS);
    Arrays.setAll(mask, word -> mask[word] | held.word(word));
    Mask chosen = Mask.of(search.allows(mask) ? mask : search.widest());
    return new Cut(search.winner(), new Match(Pattern.of(key, chosen)));
  }

  /** The best safe mask, given the packets that the widest entry would take in its lifetime. */
  private long[] cheapest(MaskSearch search, long[] key, long[] widest, double packets) {
    int bits = MaskSearch.bits(widest);
    double limit = cost(packets, 0, Math.max(UNUSED_WIDEST, recent.uses(widest)));
    List<Offer> offers = new ArrayList<>();
    for (RecentMasks.Use use : recent.masks()) {
      if (use.bits >= bits && search.staysWithin(use.words)) {
        double cost = cost(packets, use.bits - bits, use.count);
        if (cost < limit) {
          offers.add(new Offer(use.words, cost));
        }
      }
    }
    offers.add(offer(rounded(widest, key, Byte.SIZE, 0), bits, packets, UNUSED_WHOLE_BYTES));
    offers.add(offer(rounded(widest, key, 128, 0), bits, packets, UNUSED_WHOLE_FIELDS));
    offers.add(offer(rounded(widest, key, 128, 1), bits, packets, UNUSED_ALL_FIELDS));
    offers.sort(Comparator.comparingDouble(Offer::cost));
    for (Offer offer : offers) {
      if (offer.cost < limit && search.allows(offer.mask)) {
        return offer.mask;
      }
    }
    return widest;
  }

  private Offer offer(long[] mask, int widestBits, double packets, double uses) {
    return new Offer(mask, cost(packets, MaskSearch.bits(mask) - widestBits, uses));
  }

  /**
   * The share of a region's packets that miss, if it is cut into entries with so many bits more,
   * times what each miss then costs the switch and the filter.
   */
  private double cost(double packets, int moreBits, double uses) {
    double rarity = StrictMath.log(recent.window() / uses) / StrictMath.log(2);
    return (1 + PRICE_OF_RARITY * rarity) / (1 + Math.scalb(packets, -moreBits));
  }

  /** Lengthens each field's prefix to at least some bits, and then to a multiple of the step. */
  private long[] rounded(long[] mask, long[] key, int step, int atLeast) {
    long[] longer = mask.clone();
    for (Field field : fields) {
      if (field.prerequisite().isMetBy(key)) {
        int length = Long.bitCount(field.getHigh(mask)) + Long.bitCount(field.get(mask));
        int wanted = Math.ceilDiv(Math.max(atLeast, length), step) * step;
        int free = Math.max(0, field.width() - wanted);
        long high = free >= 128 ? 0 : -1L << Math.max(0, free - Long.SIZE);
        long low = free >= Long.SIZE ? 0 : -1L << free;
        field.set(longer, field.getHigh(mask) | high, field.get(mask) | low);
      }
    }
    Expressible.narrow(longer, key);
    return longer;
  }
}
