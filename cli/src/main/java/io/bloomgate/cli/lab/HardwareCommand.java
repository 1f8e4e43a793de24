package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.BankOption;
import io.bloomgate.cli.common.RuleFileOptions;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.hardware.Circuit;
import io.bloomgate.hardware.Design;
import io.bloomgate.hardware.Folder;
import io.bloomgate.hardware.Summary;
import io.bloomgate.hardware.Synthesis;
import io.bloomgate.hardware.tcam.TcamCircuit;
import io.bloomgate.hardware.tcam.TcamCircuit.CacheStep;
import io.bloomgate.hardware.vbf.Routes;
import io.bloomgate.hardware.vbf.VectoredCircuit;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.lab.replay.CachedTable;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.replay.Tcam;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.lab.replay.WholeTable;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.traffic.TrafficReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bloomgate hardware}. */
@AutoService(Subcommand.class)
@Command(
    name = "hardware",
    description = "Writes a filter as Verilog, with its memory images and a test bench.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bloomgate hardware acl.txt trace.txt --filter steer --out acl && acl/simulate",
      "  bloomgate hardware acl1_10k.gz --filter steer --tcam 2000 --out cache --synthesise",
      "  bloomgate hardware routes.txt --packets 1000 --engine vbf --out router"
    })
public final class HardwareCommand extends LabCommand {
  private static final int MOST_PACKETS = 1_000_000;
  private static final int MOST_CHANGES = 1_000_000;

  @Mixin private RulesAndTraffic files;

  @Option(names = "--filter", paramLabel = "NAME", description = "The filter: steer or tsa-bf.")
  private String filter;

  @Option(
      names = "--engine",
      paramLabel = "NAME",
      description = "In place of a filter: vbf, which takes routes and gives next hops.")
  private String engine;

  @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where to write.")
  private Path outPath;

  @Option(
      names = "--tcam",
      paramLabel = "N",
      description = "Cache the rules in N entries as the controller does, rather than install all.")
  private Integer tcamEntries;

  @Option(
      names = "--bits-per-rule",
      paramLabel = "S",
      description = "The filter's memory per rule, or per entry of --tcam (default: 16).")
  private Double bitsPerRule;

  @Option(
      names = "--changes",
      paramLabel = "N",
      description =
          "Updates to test with lookups between their writes (default: ${DEFAULT-VALUE}).")
  private int changes = 200;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides the hash functions and generated traffic (default: ${DEFAULT-VALUE}).")
  private long seed = 1;

  @Option(
      names = {"--synthesise", "--synthesize"},
      description = "Also count its cells and route it for an iCE40, with Yosys and nextpnr.")
  private boolean synthesise;

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Mixin private BankOption banks;
  @Mixin private RuleFileOptions ruleOptions;
  @Mixin private TraceOptions traceOptions;

  @Override
  public Integer call() throws IOException {
    Design design = checkOptions();
    TraceGenerator.Settings trace =
        traceOptions.settings(tcamEntries == null ? TraceOptions.USUAL_MISS_RATE : 0, seed);
    checkRange("--packets", trace.packets(), 1, MOST_PACKETS);
    Folder folder = new Folder(outPath);
    Circuit circuit =
        design == Design.VBF ? writeEngine(folder, trace) : writeFilter(folder, trace);
    Summary summary =
        new Summary(circuit, synthesise ? Optional.of(Synthesis.of(folder)) : Optional.empty());
    String object = OutputOptions.toJson(summary.toJson());
    Files.writeString(folder.resolve(Folder.SUMMARY), object + "\n");
    out().println(json ? object : summary.toText(folder));
    return OK;
  }

  private Design checkOptions() {
    if ((filter == null) == (engine == null)) {
      throw new InputException("choose one of --filter steer, --filter tsa-bf and --engine vbf");
    }
    Design design = engine == null ? Design.ofFilter(filter) : Design.ofEngine(engine);
    if (engine != null && (tcamEntries != null || bitsPerRule != null)) {
      throw new InputException("--tcam and --bits-per-rule are for a filter, not for an engine");
    }
    if (tcamEntries != null) {
      checkRange("--tcam", tcamEntries, 1, TcamCircuit.MOST_ENTRIES);
    }
    if (bitsPerRule != null) {
      checkRange("--bits-per-rule", bitsPerRule, 1, FilterSettings.MAX_BITS);
    }
    checkRange("--changes", changes, 0, MOST_CHANGES);
    banks.rows();
    files.check(traceOptions);
    return design;
  }

  private Circuit writeEngine(Folder folder, TraceGenerator.Settings trace) throws IOException {
    Routes routes = new Routes(files.rules, this::warn);
    List<long[]> packets = packets(() -> new RuleSet(routes.asPolicy(), 0), trace);
    return new VectoredCircuit(routes, seed).write(folder, packets, changes, this::warn);
  }

  private Circuit writeFilter(Folder folder, TraceGenerator.Settings trace) throws IOException {
    RuleFile file = ruleOptions.read(files.rules, this::warn);
    RuleSet rules = new RuleSet(file);
    PolicyIndex policy = new PolicyIndex(file.policy());
    Tcam sized = tcamEntries == null ? new WholeTable(rules) : new CachedTable(rules, tcamEntries);
    double size = bitsPerRule == null ? FilterSettings.DEFAULT_BITS_PER_RULE : bitsPerRule;
    FilterSettings settings = sized.settings(filter, size, seed);
    TcamCircuit circuit =
        new TcamCircuit(
            settings, banks.rows(), file, policy::winner, packets(() -> rules, trace), changes);
    if (tcamEntries == null) {
      return circuit.writeWhole(folder, rules.rules());
    }
    CachedTable cache = new CachedTable(policy, settings, banks.rows(), Eviction.FREQUENCY);
    return circuit.writeCache(folder, key -> step(cache, key));
  }

  private static CacheStep step(CachedTable cache, long[] key) {
    boolean hit = cache.hits(key);
    Tcam.Change change = hit ? Tcam.Change.NONE : cache.missed(key);
    return new CacheStep(hit, change.evicted(), cache.table().tree(), change.added());
  }

  private List<long[]> packets(Supplier<RuleSet> rules, TraceGenerator.Settings trace)
      throws IOException {
    if (files.traffic == null) {
      return all(rules.get().generate(trace, this::warn));
    }
    try (TrafficReader reader = TrafficReader.open(files.traffic, this::warn)) {
      return all(reader::next);
    }
  }

  private List<long[]> all(Traffic traffic) throws IOException {
    List<long[]> packets = new ArrayList<>();
    long[] key = Keys.empty();
    while (traffic.next(key)) {
      if (packets.size() == MOST_PACKETS) {
        throw new InputException(
            files.traffic + ": a test has at most " + MOST_PACKETS + " packets");
      }
      packets.add(key.clone());
    }
    return packets;
  }
}
