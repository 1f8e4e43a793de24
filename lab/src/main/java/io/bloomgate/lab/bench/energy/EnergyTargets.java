package io.bloomgate.lab.bench.energy;

import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Runs {@code steer} beside its peers, set by set, and sums the runs up beside the targets. */
public final class EnergyTargets {
  private static final String STEER = SteerFilter.NAME;
  private static final String INDEX = "index TCAM";
  private static final List<String> PEERS = List.of("gate", "tsa-bf");
  private static final double MOST_SPARE = 10;
  private static final double MOST_MOVES = 0.5;

  /** A kind of table: at most so many percent of rows searched, and at least so many saved. */
  public enum Kind {
    CACHE("a cache of 2,000", 1.7, 2, 93, 90),
    WHOLE_10K("whole 10k sets", 1.3, 2, 96, 94),
    WHOLE_1K("whole 1k sets", 7, 12, 85, 75),
    FEW_PREFIXES("2,000 prefixes", 3, 3, 85, 85),
    MANY_PREFIXES("100,000 prefixes", 0.1, 0.1, 99, 99);

    private final String label;
    private final double rows;
    private final double worstRows;
    private final int saved;
    private final int worstSaved;

    Kind(String label, double rows, double worstRows, int saved, int worstSaved) {
      this.label = label;
      this.rows = rows;
      this.worstRows = worstRows;
      this.saved = saved;
      this.worstSaved = worstSaved;
    }
  }

  /** At least so many percent fewer punts, on the mean and on the worst set. */
  private record PuntTarget(String traffic, int mean, double worst) {}

  private static final double ANY = Double.NEGATIVE_INFINITY;
  private static final PuntTarget TRACES = new PuntTarget("ClassBench's traces", 0, 0);
  private static final Map<Workload, PuntTarget> PUNT_TARGETS =
      Map.of(
          Workload.ZIPF, new PuntTarget("Zipf 1.0", 30, 20),
          Workload.DRIFT, new PuntTarget("drift", 20, ANY),
          Workload.SCAN, new PuntTarget("scan", 20, ANY));

  /** The percentage of packets that each eviction punts. */
  private record Punts(double oldest, double frequency) {
    double fewer() {
      return 100 - 100 * frequency / oldest;
    }
  }

  private final int seeds;
  private final Map<Kind, Map<String, List<Spent>>> spent = new EnumMap<>(Kind.class);
  private final Map<PuntTarget, List<Punts>> punts = new LinkedHashMap<>();
  private final Table spentBySet =
      new Table("Energy, set by set", "table", "set", "design", "rows %", "saved %", "moves");
  private final Table puntsBySet =
      new Table("Punts, set by set", "traffic", "set", "oldest %", "frequency %", "fewer %");

  /** {@code steer} and the punts get so many seeds. Its peers, which are far from it, get one. */
  public EnergyTargets(int seeds) {
    this.seeds = seeds;
  }

  /** Installs so many of a pool's rules. */
  public void whole(Kind kind, String set, List<Rule> pool, int rules) {
    List<Spent> runs = new ArrayList<>();
    Map<String, Spent> peers = new LinkedHashMap<>();
    for (int seed = 0; seed < seeds; seed++) {
      WholeRun run = new WholeRun(pool, rules, seed);
      runs.add(run.bySteer());
      if (seed == 0) {
        PEERS.forEach(peer -> peers.put(peer, run.by(peer)));
        peers.put(INDEX, run.byIndexTcam());
      }
    }
    note(kind, set, STEER, Spent.mean(runs));
    peers.forEach((design, figures) -> note(kind, set, design, figures));
  }

  /** Caches a policy, under each workload. */
  public void cached(String set, List<Rule> rules) throws IOException {
    PolicyIndex policy = new PolicyIndex(new Policy(rules, List.of()));
    List<Spent> runs = new ArrayList<>();
    for (Workload workload : Workload.values()) {
      List<Punts> rates = new ArrayList<>();
      for (int seed = 0; seed < seeds; seed++) {
        CacheRun steered = new CacheRun(policy, STEER, Eviction.FREQUENCY, seed);
        Traffic traffic = workload.over(rules, seed);
        int warming = steered.warm(traffic);
        double byFrequency = steered.score(traffic);
        CacheRun plain = plain(policy);
        traffic = workload.over(rules, seed);
        // Oldest-first keeps nothing for long, so it needs only the end of the warming.
        skip(traffic, warming * 3 / 4);
        plain.punts(traffic, warming - warming * 3 / 4);
        rates.add(new Punts(plain.score(traffic), byFrequency));
        if (workload == Workload.ZIPF) {
          runs.add(steered.spent());
        }
      }
      Punts mean = new Punts(Spent.mean(rates, Punts::oldest), Spent.mean(rates, Punts::frequency));
      note(PUNT_TARGETS.get(workload), set, mean);
    }
    note(Kind.CACHE, set, STEER, Spent.mean(runs));
    for (String peer : PEERS) {
      note(Kind.CACHE, set, peer, underZipf(policy, peer).spent());
    }
    note(Kind.CACHE, set, INDEX, underZipf(policy, "none").byIndexTcam());
  }

  private static void skip(Traffic traffic, int packets) throws IOException {
    long[] key = Keys.empty();
    for (int i = 0; i < packets; i++) {
      traffic.next(key);
    }
  }

  private static CacheRun underZipf(PolicyIndex policy, String filter) throws IOException {
    CacheRun run = new CacheRun(policy, filter, Eviction.FREQUENCY, 0);
    Traffic traffic = Workload.ZIPF.over(policy.policy().rules(), 0);
    run.warm(traffic);
    run.score(traffic);
    return run;
  }

  /** Oldest-first at its best: the widest entries, in one bank. */
  private static CacheRun plain(PolicyIndex policy) {
    return new CacheRun(policy, "none", Eviction.OLDEST, 0);
  }

  /** Caches a policy under its own trace, from empty. */
  public void traced(String set, List<Rule> rules, List<long[]> trace) throws IOException {
    PolicyIndex policy = new PolicyIndex(new Policy(rules, List.of()));
    CacheRun steered = new CacheRun(policy, STEER, Eviction.FREQUENCY, 0);
    note(TRACES, set, new Punts(punted(plain(policy), trace), punted(steered, trace)));
  }

  private static double punted(CacheRun run, List<long[]> trace) throws IOException {
    var packets = trace.iterator();
    Traffic traffic =
        key -> {
          System.arraycopy(packets.next(), 0, key, 0, key.length);
          return true;
        };
    return 100.0 * run.punts(traffic, trace.size()) / trace.size();
  }

  private void note(Kind kind, String set, String design, Spent figures) {
    spent
        .computeIfAbsent(kind, none -> new LinkedHashMap<>())
        .computeIfAbsent(design, none -> new ArrayList<>())
        .add(figures);
    spentBySet.row(kind.label, set, design, figures.rows(), figures.saved(), figures.moves());
  }

  private void note(PuntTarget target, String set, Punts rates) {
    punts.computeIfAbsent(target, none -> new ArrayList<>()).add(rates);
    puntsBySet.row(target.traffic, set, rates.oldest, rates.frequency, rates.fewer());
  }

  /** The two summaries, then each set's own figures. */
  public List<Table> tables() {
    return List.of(energySummary(), puntSummary(), spentBySet, puntsBySet);
  }

  private Table energySummary() {
    Table table =
        new Table(
            "Rows searched and energy saved at 45 nm, after churn, against an unbanked TCAM",
            "table",
            "design",
            "rows %",
            "worst rows %",
            "saved %",
            "worst saved %",
            "spare rows %",
            "moves per update",
            "target",
            "met");
    spent.forEach(
        (kind, designs) -> designs.forEach((design, sets) -> addRow(table, kind, design, sets)));
    return table;
  }

  private static void addRow(Table table, Kind kind, String design, List<Spent> sets) {
    Spent mean = Spent.mean(sets);
    double worstRows = sets.stream().mapToDouble(Spent::rows).max().orElseThrow();
    double worstSaved = sets.stream().mapToDouble(Spent::saved).min().orElseThrow();
    double spare = sets.stream().mapToDouble(Spent::spare).max().orElseThrow();
    table.row(
        kind.label,
        design,
        mean.rows(),
        worstRows,
        mean.saved(),
        worstSaved,
        spare,
        mean.moves(),
        String.format(
            Locale.ROOT,
            "rows %s, %s; saved %d, %d",
            kind.rows,
            kind.worstRows,
            kind.saved,
            kind.worstSaved),
        mean.rows() <= kind.rows
            && worstRows <= kind.worstRows
            && mean.saved() >= kind.saved
            && worstSaved >= kind.worstSaved
            && spare <= MOST_SPARE
            && mean.moves() <= MOST_MOVES);
  }

  private Table puntSummary() {
    Table table =
        new Table(
            "Punts of a cache of 2,000: by frequency under steer, against oldest-first in one bank",
            "traffic",
            "oldest %",
            "frequency %",
            "fewer %",
            "worst set fewer %",
            "target",
            "met");
    punts.forEach(
        (target, sets) -> {
          double fewer = Spent.mean(sets, Punts::fewer);
          double worst = sets.stream().mapToDouble(Punts::fewer).min().orElseThrow();
          table.row(
              target.traffic,
              Spent.mean(sets, Punts::oldest),
              Spent.mean(sets, Punts::frequency),
              fewer,
              worst,
              target.mean + (target.worst == ANY ? "" : ", " + (int) target.worst),
              fewer >= target.mean && worst >= target.worst);
        });
    return table;
  }
}
