package io.bloomgate.lab.bench;

import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;

/** A benchmark. A class annotated with {@code @AutoService(Suite.class)} becomes a choice. */
public interface Suite {
  /** What follows {@code bloomgate bench}. */
  String name();

  /**
   * Measures.
   *
   * @throws WrongAnswerException if something that it measured answered wrongly
   */
  List<Table> run(Workbench bench) throws IOException;

  /** Every suite, by name. */
  static List<Suite> all() {
    return ServiceLoader.load(Suite.class).stream()
        .map(ServiceLoader.Provider::get)
        .sorted(Comparator.comparing(Suite::name))
        .toList();
  }

  /**
   * The suite with this name.
   *
   * @throws InputException if there is none
   */
  static Suite named(String name) {
    List<Suite> all = all();
    for (Suite suite : all) {
      if (suite.name().equals(name)) {
        return suite;
      }
    }
    List<String> names = all.stream().map(Suite::name).toList();
    throw new InputException(
        "there is no suite '" + name + "'; choose from " + String.join(", ", names) + ", network");
  }
}
