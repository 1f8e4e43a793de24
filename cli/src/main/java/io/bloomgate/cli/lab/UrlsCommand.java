package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.LineWriter;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.route.UrlList;
import io.bloomgate.lab.route.UrlSwitch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bloomgate urls}. */
@AutoService(Subcommand.class)
@Command(
    name = "urls",
    description = {
      "Maps URLs to servers with a multi-predicate Bloom-filtered hash table.",
      "Prints each request, a tab, and its server, or '-' if the list lacks it."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  bloomgate urls urls.txt --servers 4",
      "  bloomgate urls placement.tsv requests.txt --base 8 --stats"
    })
public final class UrlsCommand extends LabCommand {

  @Parameters(
      index = "0",
      paramLabel = "URLS",
      description = "A URL on each line, and after a tab its server, if it has one.")
  private Path urls;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "REQUESTS",
      description = "The URLs to look up; '-' is standard input. Default: those of the list.")
  private Optional<Path> requests = Optional.empty();

  @Option(
      names = "--servers",
      paramLabel = "N",
      description = "How many share, by host, the URLs that name none. Default: ${DEFAULT-VALUE}.")
  private int servers = 8;

  @Option(
      names = "--base",
      paramLabel = "B",
      description = "The table's base, a power of two. Default: ${DEFAULT-VALUE}.")
  private int base = 16;

  @Option(
      names = "--precision",
      paramLabel = "W",
      description = "Each filter passes one miss in 2^W. Default: ${DEFAULT-VALUE}.")
  private int precision = 20;

  @Option(
      names = "--stats",
      description = "Show memory and accesses beside two other hash tables, on standard error.")
  private boolean stats;

  @Option(names = "--seed", paramLabel = "N", description = "Chooses the hash functions.")
  private long seed = 1;

  @Override
  public Integer call() throws IOException {
    checkOneStandardInput(urls, requests.orElse(null));

    UrlSwitch urlSwitch =
        new UrlSwitch(
            urls, new UrlSwitch.Settings(servers, base, precision, seed, stats), this::warn);
    try (LineWriter lines = new LineWriter(out())) {
      Consumer<String> serve = url -> lines.nextOrFail().append(urlSwitch.answer(url));
      requests.ifPresentOrElse(
          file -> UrlList.read(file, this::warn, (url, unused) -> serve.accept(url)),
          () -> urlSwitch.urls().forEach(serve));
    }
    if (stats) {
      err().println(urlSwitch.statistics().toText());
    }
    return OK;
  }
}
