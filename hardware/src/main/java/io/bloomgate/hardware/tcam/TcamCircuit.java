package io.bloomgate.hardware.tcam;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.hardware.Churn;
import io.bloomgate.hardware.Circuit;
import io.bloomgate.hardware.Design;
import io.bloomgate.hardware.Folder;
import io.bloomgate.hardware.Stimulus;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.ruleset.RuleFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/**
 * Writes a filter's circuit, with a TCAM that holds a file's rules whole or caches them.
 *
 * @param settings the filter, and the TCAM's entries
 * @param file the rules
 * @param winner gives a key's winning rule, as an index in the file's policy
 * @param packets the traffic, whose answers the test prints
 * @param changes the updates that the test aims lookups at
 */
public record TcamCircuit(
    FilterSettings settings,
    int bankRows,
    RuleFile file,
    ToIntFunction<long[]> winner,
    List<long[]> packets,
    int changes) {
  /** The simulators hold a TCAM's rows in one array, and its banks in one vector. */
  public static final int MOST_ENTRIES = 250_000;

  private static final int MOST_BANKS = 8_192;

  /**
   * What a packet did to a cache, in this order.
   *
   * @param tree the tree to which entries are cut from here on
   * @param added the entry that came, or null
   */
  public record CacheStep(boolean hit, List<Pattern> evicted, BankTree tree, Pattern added) {}

  public TcamCircuit {
    if (settings.capacity() > MOST_ENTRIES) {
      throw new InputException(
          "a circuit's TCAM has at most %d entries, not %d; cache the rules in fewer with --tcam"
              .formatted(MOST_ENTRIES, settings.capacity()));
    }
  }

  private FrontEnd newFrontEnd() {
    FrontEnd frontEnd =
        Design.ofFilter(settings.name()) == Design.STEER
            ? new SteerFrontEnd(settings, bankRows)
            : new TsaBfFrontEnd(settings);
    if (frontEnd.banks() > MOST_BANKS) {
      throw new InputException(
          "a circuit has at most %d banks, not %d; raise --bank-rows"
              .formatted(MOST_BANKS, frontEnd.banks()));
    }
    return frontEnd;
  }

  /**
   * Installs rules whole. Between packets, the test takes entries out and puts them back.
   *
   * @param rules the strongest first; those of the file that it lacks are the table miss
   */
  public Circuit writeWhole(Folder folder, List<Rule> rules) throws IOException {
    List<Row> rows = rowsOf(rules);
    Set<Integer> installed = new HashSet<>();
    rows.forEach(row -> installed.add(row.rule()));
    SplittableRandom random = new SplittableRandom(settings.seed());
    FilteredTcam tcam = new FilteredTcam(newFrontEnd(), rows, random);
    try (Stimulus stimulus = folder.begin()) {
      tcam.start(stimulus);
      tcam.probe(true);
      new Churn<>(rows, changes, tcam::remove, tcam::add, random)
          .playAmong(
              packets.size(),
              i -> {
                int rule = ruleOf(packets.get(i));
                tcam.packet(packets.get(i), rule, installed.contains(rule));
              });
      return tcam.finish(Design.ofFilter(settings.name()), folder);
    }
  }

  private List<Row> rowsOf(List<Rule> rules) {
    IdentityHashMap<Rule, Integer> places = new IdentityHashMap<>();
    List<Rule> all = file.policy().rules();
    for (int index = 0; index < all.size(); index++) {
      places.put(all.get(index), file.placeOf(index));
    }
    List<Row> rows = new ArrayList<>();
    for (int rank = 0; rank < rules.size(); rank++) {
      int priority = rules.size() - rank;
      int place = places.get(rules.get(rank));
      rules
          .get(rank)
          .expand()
          .forEach(match -> rows.add(new Row(match.pattern(), priority, place)));
    }
    return rows;
  }

  /**
   * Follows a cache. The packets pass once to fill it, which gives the images, and once more as the
   * test, in which each miss brings its evictions and its entry.
   *
   * @param cache runs a packet through a cache that starts empty
   */
  public Circuit writeCache(Folder folder, Function<long[], CacheStep> cache) throws IOException {
    FrontEnd frontEnd = newFrontEnd();
    Map<Pattern, Row> rows = new LinkedHashMap<>();
    BankTree tree = BankTree.NONE;
    for (long[] key : packets) {
      CacheStep step = cache.apply(key);
      step.evicted.forEach(rows::remove);
      tree = step.tree;
      if (step.added != null) {
        rows.put(step.added, cached(step.added));
      }
    }
    frontEnd.useTree(tree);
    FilteredTcam tcam =
        new FilteredTcam(
            frontEnd, List.copyOf(rows.values()), new SplittableRandom(settings.seed()));
    try (Stimulus stimulus = folder.begin()) {
      tcam.start(stimulus);
      int misses = 0;
      for (long[] key : packets) {
        CacheStep step = cache.apply(key);
        tcam.packet(key, ruleOf(key), step.hit);
        if (!step.hit) {
          tcam.probe(misses++ < changes || (changes > 0 && !step.tree.equals(tree)));
          tree = step.tree;
          step.evicted.forEach(pattern -> tcam.remove(rows.remove(pattern)));
          tcam.useTree(tree);
          if (step.added != null) {
            rows.put(step.added, cached(step.added));
            tcam.add(rows.get(step.added));
          }
        }
      }
      return tcam.finish(Design.ofFilter(settings.name()), folder);
    }
  }

  /** All the keys of a cached entry have one winner, so entries need no priority. */
  private Row cached(Pattern entry) {
    return new Row(entry, 0, ruleOf(entry.toKey(Keys.WORDS)));
  }

  private int ruleOf(long[] key) {
    return file.placeOf(winner.applyAsInt(key));
  }
}
