package io.bloomgate.lab.bench;

import io.bloomgate.rules.InputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;

/** What a suite works with: the folder of data sets, and somewhere to say how far it has come. */
public final class Workbench {
  private final Optional<Path> data;
  private final Consumer<String> progress;

  public Workbench(Optional<Path> data, Consumer<String> progress) {
    this.data = data;
    this.progress = progress;
  }

  /** Whether the user named a folder of data sets. */
  public boolean hasData() {
    return data.isPresent();
  }

  /**
   * A file or folder of the data sets, such as {@code classbench/acl1_1k}.
   *
   * @throws InputException if it is not there
   */
  public Path data(String relative) {
    if (data.isEmpty()) {
      throw new InputException(
          "this suite reads " + relative + ": name its folder with --data or BLOOMGATE_DATA");
    }
    Path path = data.get().resolve(relative);
    if (!Files.exists(path)) {
      throw new InputException("this suite reads " + path + ", which does not exist");
    }
    return path;
  }

  public void progress(String line) {
    progress.accept(line);
  }
}
