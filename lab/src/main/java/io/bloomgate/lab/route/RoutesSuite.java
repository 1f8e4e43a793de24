package io.bloomgate.lab.route;

import com.google.auto.service.AutoService;
import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.RouteTable;
import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.lab.bench.Rounds;
import io.bloomgate.lab.bench.Suite;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.bench.WrongAnswerException;
import io.bloomgate.lab.report.Spread;
import io.bloomgate.lab.report.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * {@code bench routes}: every engine on a full table of each family and its updates, with every
 * answer checked against the reference, and the trie beside the IPAddress library's.
 */
@AutoService(Suite.class)
public final class RoutesSuite implements Suite {
  private static final long SEED = 1;
  private static final int ADDRESSES = 1_000_000;

  @Override
  public String name() {
    return "routes";
  }

  @Override
  public List<Table> run(Workbench bench) {
    List<Table> tables = new ArrayList<>();
    Table peers =
        new Table(
            "Lookups in software, beside the IPAddress library's trie",
            "family",
            "trie ns per lookup",
            "IPAddress ns per lookup",
            "times as many lookups");
    for (boolean ipv6 : new boolean[] {false, true}) {
      RouteHistory history = history(bench, ipv6);
      AddressList addresses = addresses(history, ADDRESSES);
      bench.progress(history.family() + ": the reference");
      EngineTrial reference = new EngineTrial(ReferenceTable::new, history, addresses);
      bench.progress(history.family() + ": trie beside IPAddress");
      List<Spread> nanos = raceLibrary(history.table(), addresses, reference);
      double times = nanos.get(1).median() / nanos.get(0).median();
      peers.row(history.family(), nanos.get(0), nanos.get(1), times);
      tables.add(compareEngines(history, addresses, reference, bench));
    }
    tables.add(peers);
    return tables;
  }

  private static RouteHistory history(Workbench bench, boolean ipv6) {
    if (!bench.hasData()) {
      bench.progress("no --data was given, so the table and its updates are generated");
      return RouteHistory.generate(ipv6, ipv6 ? 250_000 : 1_000_000, SEED);
    }
    return RouteHistory.read(
        ipv6,
        bench.data(RouteHistory.tableFile(ipv6)),
        bench.data(RouteHistory.updatesFile(ipv6)),
        SEED,
        bench::progress);
  }

  /**
   * Half lie in a route, a quarter in an updated prefix, and a quarter within 4 bits of a route.
   */
  static AddressList addresses(RouteHistory history, int count) {
    SplittableRandom random = new SplittableRandom(SEED);
    AddressList addresses = new AddressList(count);
    for (int i = 0; i < count; i++) {
      int kind = random.nextInt(4);
      addresses.addWithin(
          kind == 0 ? history.updates() : history.table(), kind == 1 ? 4 : 0, random);
    }
    return addresses;
  }

  /** The nanoseconds per lookup of our trie, and of the library's. */
  static List<Spread> raceLibrary(RouteList routes, AddressList addresses, EngineTrial reference) {
    RouteTable trie = routes.loadInto(RouteTables.type("trie").create(routes.settings(SEED)));
    LibraryTrie<?> library = LibraryTrie.of(routes, addresses);
    long right = Arrays.stream(reference.before).map(Answer::value).sum();
    return Rounds.inTurn(addresses.size(), right, () -> pass(trie, addresses), library::pass);
  }

  private static long pass(RouteTable trie, AddressList addresses) {
    long[] highs = addresses.highs;
    long[] lows = addresses.lows;
    long sum = 0;
    for (int i = 0, count = addresses.size(); i < count; i++) {
      sum += trie.lookup(highs[i], lows[i]);
    }
    return sum;
  }

  static Table compareEngines(
      RouteHistory history, AddressList addresses, EngineTrial reference, Workbench bench) {
    Table table =
        new Table(
            String.format(
                Locale.ROOT,
                "%s: %,d prefixes, %,d updates, %,d addresses of which %.1f%% have a route",
                history.family(),
                reference.prefixes,
                history.updates().size(),
                addresses.size(),
                100.0 * AnswerCounts.of(reference.before).hits() / addresses.size()),
            "engine",
            "on-chip bits",
            "off-chip bits",
            "shadow bytes",
            "on-chip reads",
            "off-chip reads",
            "off-chip after updates",
            "ns per lookup",
            "updates per s",
            "load s",
            "wrong");
    for (RouteTableType type : RouteTables.types()) {
      bench.progress(history.family() + ": " + type.name());
      EngineTrial trial =
          new EngineTrial(() -> type.create(history.table().settings(SEED)), history, addresses);
      long wrong = trial.differencesFrom(reference);
      if (wrong > 0 && type.isSafe()) {
        throw new WrongAnswerException(
            "%s gave %d wrong answers for %s".formatted(type.name(), wrong, history.family()));
      }
      AnswerCounts before = AnswerCounts.of(trial.before);
      table.row(
          type.name(),
          EngineFigures.per(trial.loaded.onChipBits(), trial.prefixes),
          EngineFigures.per(trial.loaded.offChipBits(), trial.prefixes),
          EngineFigures.per(trial.loaded.shadowBytes(), trial.prefixes),
          before.meanOnChip(),
          EngineFigures.withDecimals(before.meanOffChip(), 3),
          EngineFigures.withDecimals(AnswerCounts.of(trial.after).meanOffChip(), 3),
          trial.nanosPerSearch,
          trial.updatesPerSecond,
          trial.loadSeconds,
          wrong);
    }
    return table;
  }
}
