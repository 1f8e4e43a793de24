package io.bloomgate.lab.generate;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Traffic for a set of rules. A hit picks its rule by Zipf's law, and has fresh random bits within
 * it. A miss is a near miss: a packet of some rule, with the lower half of one field's fixed bits
 * drawn anew, that then matches no rule.
 */
public final class TraceGenerator {
  /** Near misses are dear to find, so longer traces go round a pool of this many. */
  private static final int MOST_MISSES = 1 << 16;

  private static final int TRIES_PER_MISS = 4;
  private static final int LEAST_TRIES = 20_000;

  /**
   * The kind of traffic wanted.
   *
   * @param packets how many
   * @param missRate the share that match no rule
   * @param locality the exponent of Zipf's law; 0 for none
   * @param seed decides all that is random
   */
  public record Settings(long packets, double missRate, double locality, long seed) {}

  private final List<Rule> rules;
  private final Settings settings;
  private final SplittableRandom random;
  private final Zipf popularity;
  private final List<long[]> misses = new ArrayList<>();
  private long made;
  private long missesMade;

  /** Traffic for at least one rule; {@code matchesSomeRule} tells a hit from a miss. */
  public TraceGenerator(
      List<Rule> rules,
      Predicate<long[]> matchesSomeRule,
      Settings settings,
      Consumer<String> warnings) {
    this.rules = rules;
    this.settings = settings;
    random = new SplittableRandom(settings.seed());
    popularity = new Zipf(rules.size(), settings.locality(), random);
    int wanted = (int) Math.min(MOST_MISSES, Math.ceil(settings.packets() * settings.missRate()));
    findMisses(wanted, false, matchesSomeRule);
    if (misses.size() < wanted / 16 + 1) {
      findMisses(wanted, true, matchesSomeRule);
    }
    if (wanted > 0 && misses.isEmpty()) {
      warnings.accept(
          "the rules leave no packet near them unmatched, so the traffic has no misses");
    } else if (misses.size() < wanted / 16) {
      warnings.accept(
          "the rules leave few packets unmatched: the traffic repeats "
              + misses.size()
              + " misses");
    }
  }

  private void findMisses(int wanted, boolean wholeField, Predicate<long[]> matchesSomeRule) {
    long[] key = Keys.empty();
    int tries = Math.max(LEAST_TRIES, wanted * TRIES_PER_MISS);
    for (int i = 0; i < tries && misses.size() < wanted; i++) {
      Rule rule = rules.get(random.nextInt(rules.size()));
      Packets.within(rule, random, key);
      disturb(rule, wholeField, key);
      if (!matchesSomeRule.test(key)) {
        misses.add(key.clone());
      } else if (i >= LEAST_TRIES && misses.isEmpty()) {
        return;
      }
    }
  }

  private void disturb(Rule rule, boolean wholeField, long[] key) {
    List<Match.Term> terms = new ArrayList<>(rule.match().terms());
    // A made-up Ethernet type is near nothing, and another protocol is a last resort.
    terms.removeIf(term -> term.field() == Field.ETH_TYPE);
    if (terms.size() > 1) {
      terms.removeIf(term -> term.field() == Field.IP_PROTO);
    }
    if (terms.isEmpty()) {
      return;
    }
    Match.Term term = terms.get(random.nextInt(terms.size()));
    long keptHigh = term.maskHigh();
    long keptLow = term.maskLow();
    int fixed = Long.bitCount(keptHigh) + Long.bitCount(keptLow);
    for (int freed = wholeField ? fixed : (fixed + 1) / 2; freed > 0; freed--) {
      keptHigh &= keptLow == 0 ? keptHigh - 1 : -1L;
      keptLow &= keptLow - 1;
    }
    Field field = term.field();
    field.set(
        key,
        field.getHigh(key) ^ (random.nextLong() & ~keptHigh),
        field.get(key) ^ (random.nextLong() & ~keptLow));
  }

  /** Fills in the next packet, or returns false after the last. */
  public boolean next(long[] key) {
    if (made == settings.packets()) {
      return false;
    }
    made++;
    if (!misses.isEmpty() && random.nextDouble() < settings.missRate()) {
      System.arraycopy(misses.get((int) (missesMade++ % misses.size())), 0, key, 0, key.length);
    } else {
      Packets.within(rules.get(popularity.next(random)), random, key);
    }
    return true;
  }
}
