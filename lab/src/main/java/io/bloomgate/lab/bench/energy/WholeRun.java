package io.bloomgate.lab.bench.energy;

import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.BankSet;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.lab.bench.WrongAnswerException;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.tables.FrontEnd;
import io.bloomgate.tables.energy.TcamShape;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;

/**
 * A table with no controller, full to its capacity with a seeded part of a pool of rules. Churn
 * puts in a random other rule, for which random ones make room, until the table has turned over ten
 * times. Then packets pick rules evenly, and a quarter of them are near misses.
 */
final class WholeRun {
  private static final int TURNOVERS = 10;
  private static final int PACKETS = 4_000;
  private static final double MISS_RATE = 0.25;

  /** A rule as rows. Its priority is its own in the pool. */
  private record Installed(Rule rule, List<Pattern> rows) {
    static Installed of(Rule rule) {
      return new Installed(rule, rule.expand().stream().map(Match::pattern).toList());
    }
  }

  private final long seed;
  private final List<Installed> held = new ArrayList<>();
  private final int capacity;
  private final FrontEnd steer;
  private final double moves;
  private final PolicyIndex index;
  private final List<long[]> keys = new ArrayList<>();

  /** Takes {@code steer} through the churn. */
  WholeRun(List<Rule> pool, int rules, long seed) {
    this.seed = seed;
    SplittableRandom random = new SplittableRandom(seed);
    List<Rule> waiting = new ArrayList<>(pool);
    while (held.size() < rules) {
      held.add(Installed.of(take(waiting, random)));
    }
    capacity = entries().size();
    steer = loaded(SteerFilter.NAME);
    moves = churn(waiting, random);
    index = new PolicyIndex(new Policy(held.stream().map(Installed::rule).toList(), List.of()));
    var traffic = new TraceGenerator.Settings(PACKETS, MISS_RATE, 0, seed);
    var packets = new TraceGenerator(index.policy().rules(), index::matchesAny, traffic, w -> {});
    for (long[] key = Keys.empty(); packets.next(key); key = Keys.empty()) {
      keys.add(key);
    }
  }

  private static <T> T take(List<T> from, SplittableRandom random) {
    Collections.swap(from, random.nextInt(from.size()), from.size() - 1);
    return from.removeLast();
  }

  /** Returns the moves for each update. */
  private double churn(List<Rule> waiting, SplittableRandom random) {
    SteerFilter filter = steer.steer().orElseThrow();
    long added = 0;
    long removed = 0;
    while (added < (long) TURNOVERS * capacity) {
      Installed coming = Installed.of(take(waiting, random));
      while (added + coming.rows.size() > removed) {
        Installed going = take(held, random);
        removed += apply(going, filter::remove);
        waiting.add(going.rule);
      }
      added += apply(coming, filter::add);
      held.add(coming);
    }
    return (double) filter.moves() / (added + removed);
  }

  private static int apply(Installed rule, ObjIntConsumer<Pattern> change) {
    rule.rows.forEach(row -> change.accept(row, rule.rule.priority()));
    return rule.rows.size();
  }

  private List<Pattern> entries() {
    return held.stream().flatMap(rule -> rule.rows.stream()).toList();
  }

  private FrontEnd loaded(String filter) {
    var settings = FilterSettings.sizedFor(filter, capacity, seed);
    FrontEnd front = new FrontEnd(settings, capacity, SteerFilter.DEFAULT_BANK_ROWS);
    front.load(
        entries(),
        held.stream()
            .flatMapToInt(rule -> rule.rows.stream().mapToInt(row -> rule.rule.priority()))
            .toArray());
    return front;
  }

  Spent bySteer() {
    return score(steer, moves);
  }

  /** Another filter, which is spared the churn and loaded with the entries that it left. */
  Spent by(String filter) {
    return score(loaded(filter), 0);
  }

  Spent byIndexTcam() {
    return Spent.byIndexTcam(entries(), keys);
  }

  private Spent score(FrontEnd front, double movesPerUpdate) {
    TcamShape unbanked = Spent.unbanked(entries());
    front.reshape(unbanked);
    Operations done = new Operations();
    BankSet named = new BankSet();
    for (long[] key : keys) {
      front.countSearch(front.probe(key, named, done), named, done);
      int winner = index.winner(key);
      if (winner != Policy.NO_RULE
          && front.leavesOut(key, held.get(winner).rule.priority(), named)) {
        throw new WrongAnswerException("a filter left out a packet's winner");
      }
    }
    return Spent.of(
        Spent.usage(done, unbanked, keys.size()), front.shape().rows(), capacity, movesPerUpdate);
  }
}
