package io.bloomgate.cli.common;

import io.bloomgate.rules.files.format.FileFormat;
import java.util.Iterator;
import java.util.Optional;
import picocli.CommandLine.Option;

/** {@code --format}, for a file of rules or routes. */
public final class FormatOption {
  @Option(
      names = "--format",
      paramLabel = "NAME",
      completionCandidates = Names.class,
      description =
          "What the file of rules or routes is, in place of telling from its content:"
              + " ${COMPLETION-CANDIDATES}.")
  private String name;

  public Optional<String> name() {
    return Optional.ofNullable(name);
  }

  static final class Names implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return FileFormat.allNames().iterator();
    }
  }
}
