package io.bloomgate.filters;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Filters of every kind that release 0.1.0 saved, and what that release made of each file. */
class ReleasedFiltersTest {
  private static final String FOLDER = "/release-0.1.0/";

  @ParameterizedTest
  @CsvFileSource(resources = FOLDER + "filters.csv", numLinesToSkip = 1)
  void aSavedFilterOpensWhole(String name, int rules, int hashOfRules) throws IOException {
    StoredFilter filter = load(name);

    assertThat(filter.settings()).isEqualTo(new FilterSettings(name, 1_600, 100, 5));
    assertThat(filter.layout()).isEqualTo(SampleRules.LAYOUT);
    assertThat(filter.rules()).hasSize(rules);
    assertThat(filter.rules().toString().hashCode()).isEqualTo(hashOfRules);
    if (Filters.type(name).isSafe()) {
      assertThat(filter.rules())
          .allMatch(rule -> filter.mightMatch(rule.toKey(filter.layout().words())));
    }
  }

  @ParameterizedTest
  @CsvFileSource(resources = FOLDER + "filters.csv", numLinesToSkip = 1)
  void aDesignThatChangedHasALaterVersion(String name, int rules, int hashOfRules, long digest)
      throws IOException {
    StoredFilter filter = load(name);

    assertThat(filter.digest() == digest || filter.designVersion() > Filter.FIRST_DESIGN)
        .as("%s has the release's digest, or else a later designVersion()", name)
        .isTrue();
  }

  private static StoredFilter load(String name) throws IOException {
    try (InputStream in =
        ReleasedFiltersTest.class.getResourceAsStream(FOLDER + name + ".filter")) {
      return StoredFilter.load(in);
    }
  }
}
