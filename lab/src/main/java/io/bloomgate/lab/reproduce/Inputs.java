package io.bloomgate.lab.reproduce;

import io.bloomgate.rules.InputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What a paper's experiments run on.
 *
 * @param seed decides all that is random
 * @param data the folder of real data, if one was given
 * @param quick whether to take small samples, so that a paper needs a second or two
 * @param messages takes progress and warnings, a line at a time
 */
public record Inputs(long seed, Optional<Path> data, boolean quick, Consumer<String> messages) {
  /**
   * A file of real data such as {@code classbench/acl1_1k}, or nothing if data is to be generated.
   *
   * @throws InputException if a folder was given that lacks the file
   */
  public Optional<Path> file(String name) {
    Optional<Path> file = data.map(folder -> folder.resolve(name));
    if (file.isPresent() && !Files.isReadable(file.get())) {
      throw new InputException(
          data.get() + " has no " + name + "; docs/papers.md lists the files that --data needs");
    }
    return file;
  }
}
