package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.LineWriter;
import io.bloomgate.cli.common.RuleFileOptions;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.generate.AccessListGenerator;
import io.bloomgate.lab.generate.PolicyGenerator;
import io.bloomgate.lab.generate.Route;
import io.bloomgate.lab.generate.RouteGenerator;
import io.bloomgate.lab.generate.TraceFormat;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.files.json.PolicyJson;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bloomgate generate}. */
@AutoService(Subcommand.class)
@Command(
    name = "generate",
    description = "Prints a seeded rule set, routing table, update stream or trace.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bloomgate generate policy --rules 10000 > policy.json",
      "  bloomgate generate acl --rules 1000 > acl.txt",
      "  bloomgate generate trace acl.txt --packets 1000000 > trace.txt",
      "  bloomgate generate routes --rules 100000 > routes.txt",
      "  bloomgate generate updates --rules 100000 --updates 5000 > updates.txt"
    })
public final class GenerateCommand extends LabCommand {
  private static final int MOST_UPDATES = 5_000_000;
  private static final int MOST_NEXT_HOPS = 65_536;

  /** How many rules, and from which seed. */
  static final class Amount {
    @Option(
        names = "--rules",
        paramLabel = "N",
        description = "Rules or routes (default: ${DEFAULT-VALUE}).")
    private int rules = 2_000;

    @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
    private long seed = 1;

    int rules(int most) {
      checkRange("--rules", rules, 1, most);
      return rules;
    }
  }

  /** The kind of routing table. */
  static final class Routes {
    @Mixin private Amount amount;

    @Option(names = "--ipv6", description = "IPv6 in place of IPv4.")
    private boolean ipv6;

    @Option(
        names = "--next-hops",
        paramLabel = "N",
        description = "Next hops to choose from (default: ${DEFAULT-VALUE}).")
    private int nextHops = 8;

    RouteGenerator generator() {
      return new RouteGenerator(amount.seed, ipv6);
    }

    List<Route> table(RouteGenerator generator) {
      checkRange("--next-hops", nextHops, 1, MOST_NEXT_HOPS);
      return generator.table(amount.rules(RouteGenerator.MAX_ROUTES), nextHops);
    }
  }

  @Override
  public Integer call() {
    throw new InputException(
        "say what to generate: policy, acl, prefixes, routes, updates or trace");
  }

  @Command(
      description = "IPv4 prefixes that each set a DSCP and forward, as JSON for the controller.")
  int policy(@Mixin Amount amount) throws IOException {
    int count = amount.rules(PolicyGenerator.MAX_RULES);
    byte[] json = PolicyJson.toBytes(PolicyGenerator.markedPrefixes(amount.seed, count));
    return print(new String(json, StandardCharsets.UTF_8).lines());
  }

  @Command(description = "A five-field access list in ClassBench's format.")
  int acl(@Mixin Amount amount) throws IOException {
    int count = amount.rules(PolicyGenerator.MAX_RULES);
    return print(
        new AccessListGenerator(amount.seed).rules(count).stream().map(AccessListGenerator::line));
  }

  @Command(description = "A list of prefixes shaped like the Internet's.")
  int prefixes(@Mixin Routes routes) throws IOException {
    return print(routes.table(routes.generator()).stream().map(Route::prefix));
  }

  @Command(description = "Those prefixes as a routing table: PREFIX NEXT-HOP.")
  int routes(@Mixin Routes routes) throws IOException {
    return print(
        routes.table(routes.generator()).stream()
            .map(route -> route.prefix() + " " + route.nextHopAddress()));
  }

  @Command(description = "Updates to the table that 'routes' prints with the same options.")
  int updates(
      @Mixin Routes routes,
      @Option(
              names = "--updates",
              paramLabel = "N",
              defaultValue = "10000",
              description = "Default: ${DEFAULT-VALUE}.")
          int count)
      throws IOException {
    checkRange("--updates", count, 1, MOST_UPDATES);
    RouteGenerator generator = routes.generator();
    List<Route> table = routes.table(generator);
    return print(
        generator.updates(table, count, routes.nextHops).stream().map(update -> update.line()));
  }

  @Command(description = "Traffic for a file of rules, as addresses or as a ClassBench trace.")
  int trace(
      @Parameters(paramLabel = "RULES", description = RuleFileOptions.RULES_HELP) Path path,
      @Mixin RuleFileOptions ruleOptions,
      @Mixin TraceOptions traceOptions,
      @Option(names = "--seed", paramLabel = "N", defaultValue = "1", description = "Default: 1.")
          long seed)
      throws IOException {
    TraceGenerator.Settings settings = traceOptions.settings(TraceOptions.USUAL_MISS_RATE, seed);
    RuleSet rules = new RuleSet(ruleOptions.read(path, this::warn));
    TraceFormat format = TraceFormat.forRules(rules.rules());
    Traffic traffic = rules.generate(settings, this::warn);
    long[] key = Keys.empty();
    try (LineWriter lines = new LineWriter(out())) {
      while (lines.isOpen() && traffic.next(key)) {
        format.append(key, lines.next());
      }
    }
    return OK;
  }

  private int print(Stream<String> text) throws IOException {
    try (LineWriter lines = new LineWriter(out())) {
      text.takeWhile(line -> lines.isOpen()).forEach(line -> lines.next().append(line));
    }
    return OK;
  }
}
