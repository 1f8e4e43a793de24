package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.FormatOption;
import io.bloomgate.cli.common.LineWriter;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.lab.route.Router;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bloomgate route}. */
@AutoService(Subcommand.class)
@Command(
    name = "route",
    description = {
      "Finds each address's next hop in a routing table.",
      "Prints 'ADDRESS NEXT-HOP', or 'ADDRESS -' for no route. A route with no next hop answers"
          + " with its prefix."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  echo 10.1.2.3 | bloomgate route routes.txt -",
      "  bloomgate route rib.mrt.gz addresses.txt --engine wto --updates updates.txt",
      "  bloomgate route routes.txt addresses.txt --engine all --stats > /dev/null"
    })
public final class RouteCommand extends LabCommand {

  @Parameters(
      index = "0",
      paramLabel = "ROUTES",
      description = "Lines of 'PREFIX NEXT-HOP', or any other form of routing table.")
  private Path routes;

  @Parameters(
      index = "1",
      paramLabel = "ADDRESSES",
      description = "A list of addresses, or a capture. '-' is standard input.")
  private Path addresses;

  @Option(
      names = "--engine",
      paramLabel = "NAME",
      split = ",",
      defaultValue = RouteTables.DEFAULT,
      completionCandidates = EngineNames.class,
      description =
          "One or more of ${COMPLETION-CANDIDATES}; or all, for those that are always right. The"
              + " first one's answers are printed. Default: ${DEFAULT-VALUE}.")
  private List<String> engines;

  @Option(
      names = "--updates",
      paramLabel = "FILE",
      description = "Lines of 'A PREFIX NEXT-HOP' and 'W PREFIX', carried out before the lookups.")
  private Optional<Path> updates = Optional.empty();

  @Mixin private FormatOption format;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "Read this routing table or VRF of the file, in place of the main one.")
  private Optional<String> table = Optional.empty();

  @Option(
      names = "--stats",
      description = "Show each engine's memory, accesses and speed, on standard error.")
  private boolean stats;

  @Option(names = "--seed", paramLabel = "N", description = "Chooses the hash functions.")
  private long seed = 1;

  @Override
  public Integer call() throws IOException {
    checkOneStandardInput(routes, addresses, updates.orElse(null));
    Router router = new Router(routes, format.name(), table, engines, seed, this::warn);
    updates.map(router::update).ifPresent(counts -> err().println("bloomgate: " + counts));
    try (LineWriter lines = new LineWriter(out())) {
      router.answer(addresses, lines::nextOrFail);
    }
    if (stats) {
      router.statistics().forEach(figures -> err().println(figures.toText()));
    }
    return OK;
  }

  static final class EngineNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return RouteTables.types().stream().map(RouteTableType::name).iterator();
    }
  }
}
