package io.bloomgate.cli.lab;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.bloomgate.cli.common.LineWriter;
import io.bloomgate.lab.report.Csv;
import io.bloomgate.lab.report.Findings;
import io.bloomgate.lab.report.Report;
import io.bloomgate.lab.report.Svg;
import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Where the lab's results go, and in what form. */
final class OutputOptions {
  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Option(names = "--csv", description = "Print CSV, for plots of your own.")
  private boolean csv;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write one self-contained page, with plots.")
  private Path page;

  boolean wantsPage() {
    return page != null;
  }

  /** Refuses before the work what could not be done after it. */
  void check() {
    if (json && csv) {
      throw new InputException("--json and --csv both print the results; choose one");
    }
    if (page == null) {
      return;
    }
    Svg.checkFonts();
    // "--report rules.txt trace" is an easy slip, and would overwrite the rules.
    if (!page.toString().matches("(?is).*\\.html?")) {
      throw new InputException("--report takes a name that ends in .html, not " + page);
    }
    Path folder = page.toAbsolutePath().getParent();
    if (!Files.isDirectory(folder)) {
      throw new InputException("cannot write " + page + ": there is no folder " + folder);
    }
    if (Files.isDirectory(page) || !Files.isWritable(Files.exists(page) ? page : folder)) {
      throw new InputException("cannot write " + page + ": it is a folder, or not writable");
    }
  }

  static String toJson(Object value) throws IOException {
    return new ObjectMapper().writerWithDefaultPrettyPrinter().writeValueAsString(value);
  }

  void write(Findings findings, String title, PrintWriter out) throws IOException {
    Report report = findings.toReport(title);
    try (LineWriter lines = new LineWriter(out)) {
      String text =
          json ? toJson(findings.toJson()) : csv ? Csv.of(findings.records()) : report.toText();
      lines.next().append(text.stripTrailing());
    }
    if (page != null) {
      Files.writeString(page, report.toHtml());
    }
  }
}
