package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.bench.Suite;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.bench.WrongAnswerException;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bloomgate bench}. */
@AutoService(Subcommand.class)
@Command(
    name = "bench",
    description = "Measures Bloomgate beside its peers, in turn and in one run.",
    footerHeading = "%nExamples:%n",
    footer = {"  bloomgate bench filters --data ~/data", "  bloomgate bench --json > bench.json"})
public final class BenchCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "SUITE",
      completionCandidates = SuiteNames.class,
      description =
          "One of ${COMPLETION-CANDIDATES}; all of them if none is named."
              + " The suite 'network' needs root, and runs only when named.")
  private Optional<String> name = Optional.empty();

  @Option(
      names = "--data",
      paramLabel = "DIR",
      defaultValue = "${env:BLOOMGATE_DATA}",
      description = "The folder that holds classbench/ and routes/. Default: BLOOMGATE_DATA.")
  private Optional<Path> data = Optional.empty();

  @Option(names = "--json", description = "Print one JSON object, with a key for each suite.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    if (name.equals(Optional.of("network"))) {
      throw new InputException("run that suite as './bloomgate bench network', with options last");
    }
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    Workbench bench = new Workbench(data, err::println);
    Map<String, Object> results = new LinkedHashMap<>();
    for (Suite suite : name.map(Suite::named).map(List::of).orElseGet(Suite::all)) {
      List<Table> tables;
      try {
        tables = suite.run(bench);
      } catch (WrongAnswerException wrong) {
        err.println("bloomgate: bench " + suite.name() + ": " + wrong.getMessage());
        return FAILED;
      }
      results.put(suite.name(), tables.stream().map(Table::toJson).toList());
      if (!json) {
        tables.forEach(table -> out.println(table.toText()));
      }
    }
    if (json) {
      out.println(OutputOptions.toJson(results));
    }
    return OK;
  }

  static final class SuiteNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Suite.all().stream().map(Suite::name).iterator();
    }
  }
}
