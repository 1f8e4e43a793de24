package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Paper;
import io.bloomgate.lab.reproduce.Reproduction;
import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bloomgate reproduce}. */
@AutoService(Subcommand.class)
@Command(
    name = "reproduce",
    description =
        "Measures the papers' results again, and says why where ours differ by over 10%%.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bloomgate reproduce tsa-bf",
      "  bloomgate reproduce --data ~/data --report papers.html"
    })
public final class ReproduceCommand extends LabCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "PAPER",
      completionCandidates = PaperNames.class,
      description = "One of ${COMPLETION-CANDIDATES}; all of them if none is named.")
  private Optional<String> name = Optional.empty();

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "A folder of real data, laid out as docs/papers.md says. Default: generate it.")
  private Optional<Path> data = Optional.empty();

  @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  @Option(names = "--quick", description = "Take small samples: rough figures in seconds.")
  private boolean quick;

  @Option(
      names = "--plots",
      paramLabel = "DIR",
      description = "Also write each plot there as SVG, and link to it.")
  private Optional<Path> plots = Optional.empty();

  @Mixin private OutputOptions output;

  @Override
  public Integer call() throws IOException {
    output.check();
    List<Paper> papers =
        name.map(Reproduction::paper).map(List::of).orElseGet(Reproduction::papers);
    checkFolder("--data", data);
    checkFolder("--plots", plots);
    Reproduction run = new Reproduction(papers, new Inputs(seed, data, quick, err()::println));
    if (plots.isPresent()) {
      run.writePlots(plots.get());
    }
    output.write(run, "The papers' results, measured again", out());
    return OK;
  }

  private static void checkFolder(String option, Optional<Path> folder) {
    if (folder.isPresent() && !Files.isDirectory(folder.get())) {
      throw new InputException(option + ": there is no folder " + folder.get());
    }
  }

  static final class PaperNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Reproduction.papers().stream().map(Paper::name).iterator();
    }
  }
}
