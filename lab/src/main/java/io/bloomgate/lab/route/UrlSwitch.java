package io.bloomgate.lab.route;

import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.ExactTable;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.PrefixTable;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.InputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/** The work of {@code bloomgate urls}: the URL switching of Yu and Mahapatra, on an MBHT. */
public final class UrlSwitch {
  /**
   * How to switch.
   *
   * @param servers how many share the URLs that name none; a host's URLs stay together
   * @param base the MBHT's base
   * @param precision each of its filters passes one miss in 2 to the power of this
   * @param seed chooses the hash functions
   * @param withRivals whether the legacy and fast hash tables are searched too, for their figures
   */
  public record Settings(int servers, int base, int precision, long seed, boolean withRivals) {}

  private record Rival(String name, ExactTable table, AnswerCounts found, AnswerCounts absent) {}

  private final List<String> urls = new ArrayList<>();
  private final List<String> servers = new ArrayList<>();
  private final List<Rival> tables = new ArrayList<>();

  /** Loads a list of URLs. Of lines with one URL, the first holds. */
  public UrlSwitch(Path file, Settings settings, Consumer<String> warnings) {
    if (settings.servers < 1) {
      throw new InputException("there must be at least one server, not " + settings.servers);
    }
    RouteList entries = new RouteList(true);
    Map<String, Integer> numbers = new HashMap<>();
    UrlList.read(
        file,
        warnings,
        (url, named) -> {
          String server = named != null ? named : serverOf(url, settings.servers);
          if (numbers.putIfAbsent(server, servers.size()) == null) {
            servers.add(server);
          }
          Signature key = Signature.of(url);
          entries.add(key.high(), key.low(), Signature.BITS, numbers.get(server));
          urls.add(url);
        });
    try {
      LookupSettings sized = entries.settings(settings.seed);
      UrlTables.create(sized, settings.base, settings.precision, settings.withRivals)
          .forEach(
              (name, table) ->
                  tables.add(
                      new Rival(
                          name, entries.loadInto(table), new AnswerCounts(), new AnswerCounts())));
    } catch (IllegalArgumentException refusal) {
      throw new InputException(refusal.getMessage(), refusal);
    }
    int repeats = urls.size() - tables.getFirst().table.size();
    if (repeats > 0) {
      warnings.accept(file + ": lines that repeat a URL: " + repeats + "; the first of each holds");
    }
  }

  private static String serverOf(String url, int servers) {
    int start = url.contains("://") ? url.indexOf("://") + 3 : url.startsWith("//") ? 2 : 0;
    int end = start;
    while (end < url.length() && "/?#".indexOf(url.charAt(end)) < 0) {
      end++;
    }
    String host = end == start ? url : url.substring(start, end).toLowerCase(Locale.ROOT);
    return "server-" + (1 + Math.floorMod(Signature.of(host).high(), servers));
  }

  /** The URLs of the list, in its order. */
  public List<String> urls() {
    return List.copyOf(urls);
  }

  /** A request's line of output: the URL, a tab, and its server or a dash. */
  public String answer(String url) {
    Signature key = Signature.of(url);
    int server = PrefixTable.NONE;
    for (Rival rival : tables.reversed()) {
      long answer = key.searchIn(rival.table);
      server = Answer.value(answer);
      (server == PrefixTable.NONE ? rival.absent : rival.found).add(answer);
    }
    return url + '\t' + (server == PrefixTable.NONE ? "-" : servers.get(server));
  }

  /** The MBHT's off-chip accesses per successful search so far. */
  double accessesPerHit() {
    return tables.getFirst().found.meanOffChip();
  }

  /** Memory and accesses of each table so far. */
  public Table statistics() {
    Rival first = tables.getFirst();
    Table figures =
        new Table(
            String.format(
                Locale.ROOT,
                "%,d URLs; %,d requests found, %,d not",
                first.table.size(),
                first.found.searches(),
                first.absent.searches()),
            "table",
            "on-chip bits per URL",
            "off-chip bits per URL",
            "off-chip reads if found",
            "off-chip reads if not");
    for (Rival rival : tables) {
      figures.row(
          rival.name,
          EngineFigures.per(rival.table.footprint().onChipBits(), rival.table.size()),
          EngineFigures.per(rival.table.footprint().offChipBits(), rival.table.size()),
          offChipReads(rival.found),
          offChipReads(rival.absent));
    }
    return figures;
  }

  private static Object offChipReads(AnswerCounts tally) {
    return tally.searches() == 0 ? "-" : EngineFigures.withDecimals(tally.meanOffChip(), 6);
  }
}
