package io.bloomgate.cli.lab;

import io.bloomgate.cli.common.BankOption;
import io.bloomgate.cli.common.RuleFileOptions;
import io.bloomgate.core.cache.Eviction;
import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.Filters;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.lab.replay.CachedTable;
import io.bloomgate.lab.replay.FilterTrial;
import io.bloomgate.lab.replay.HiddenHeaders;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.replay.Tcam;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.lab.replay.WholeTable;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.traffic.TrafficReader;
import io.bloomgate.rules.text.Words;
import io.bloomgate.tables.TableSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that runs traffic, read or generated, through a table of rules and some filters. */
abstract class TrafficCommand extends LabCommand {
  private static final int MOST_TCAM_ENTRIES = 1_000_000;

  @Mixin private RulesAndTraffic files;

  @Option(
      names = "--filter",
      split = ",",
      paramLabel = "NAME",
      completionCandidates = FilterNames.class,
      description =
          "Filters to compare, from ${COMPLETION-CANDIDATES} (default: gate and tsa-bf, and steer"
              + " where energy is measured).")
  private List<String> filters;

  @Option(
      names = "--tcam",
      paramLabel = "N",
      description = "Cache the rules in N entries as the controller does, rather than install all.")
  private Integer tcamEntries;

  @Option(
      names = "--eviction",
      paramLabel = "frequency|oldest",
      description = "Which entry of --tcam makes room (default: frequency).")
  private String eviction;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides the hash functions and generated traffic (default: ${DEFAULT-VALUE}).")
  long seed = 1;

  @Mixin OutputOptions output;
  @Mixin private BankOption banks;
  @Mixin private RuleFileOptions ruleOptions;
  @Mixin private TraceOptions traceOptions;

  /** Refuses the command's own options if they are wrong, before any file is read. */
  abstract void checkOptions();

  abstract int run(RuleSet rules, Tcam tcam, Traffic traffic) throws IOException;

  @Override
  public final Integer call() throws IOException {
    checkOptions();
    checkSharedOptions();
    TraceGenerator.Settings trace =
        traceOptions.settings(tcamEntries == null ? TraceOptions.USUAL_MISS_RATE : 0, seed);
    RuleSet rules = new RuleSet(ruleOptions.read(files.rules, this::warn));
    Tcam tcam =
        tcamEntries == null
            ? new WholeTable(rules, banks.rows())
            : new CachedTable(rules.index(), tcamEntries, banks.rows(), eviction());
    if (tcamEntries == null && rules.catchAll().isPresent()) {
      warn(
          "rule "
              + Words.quote(rules.catchAll().get().name())
              + " matches everything but is not the last, so it opens every filter; if the file"
              + " holds several tables or lists, pick one with --table");
    }
    if (files.traffic == null) {
      Traffic generated = rules.generate(trace, this::warn);
      try (Progress traffic = new Progress(generated, n -> (double) n / trace.packets(), err())) {
        return run(rules, tcam, traffic);
      }
    }
    try (TrafficReader reader = TrafficReader.open(files.traffic, this::warn);
        HiddenHeaders hidden = new HiddenHeaders(this::warn);
        Progress traffic =
            new Progress(key -> hidden.next(reader::next, key), n -> reader.progress(), err())) {
      return run(rules, tcam, traffic);
    }
  }

  private void checkSharedOptions() {
    output.check();
    if (filters().isEmpty()) {
      throw new InputException("--filter needs at least one name");
    }
    try {
      filters().forEach(Filters::type);
    } catch (IllegalArgumentException unknown) {
      throw new InputException(unknown.getMessage(), unknown);
    }
    banks.rows();
    eviction();
    if (eviction != null && tcamEntries == null) {
      throw new InputException("--eviction is for a cache; give --tcam too");
    }
    if (tcamEntries != null) {
      checkRange("--tcam", tcamEntries, 1, MOST_TCAM_ENTRIES);
    }
    files.check(traceOptions);
  }

  private Eviction eviction() {
    return eviction == null
        ? Eviction.FREQUENCY
        : Eviction.named(eviction)
            .orElseThrow(
                () ->
                    new InputException(
                        "--eviction is frequency or oldest, not " + Words.quote(eviction)));
  }

  final List<String> filters() {
    return filters == null ? usualFilters() : filters.stream().distinct().toList();
  }

  List<String> usualFilters() {
    return List.of(Filters.DEFAULT, "tsa-bf", TableSettings.DEFAULT_FILTER);
  }

  /** Each filter at each size. */
  final List<FilterTrial> trials(Tcam tcam, List<Double> bitsPerRule) {
    List<FilterTrial> trials = new ArrayList<>();
    for (String name : filters()) {
      bitsPerRule.stream()
          .distinct()
          .forEach(size -> trials.add(new FilterTrial(tcam, name, size, seed)));
    }
    return trials;
  }

  /** The files' names, for a title. */
  final String inputNames() {
    return nameOf(files.rules)
        + " with "
        + (files.traffic == null ? "generated traffic" : nameOf(files.traffic));
  }

  private static String nameOf(Path path) {
    return path.toString().equals("-") ? "standard input" : String.valueOf(path.getFileName());
  }

  static final class FilterNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Filters.types().stream().map(FilterType::name).iterator();
    }
  }
}
