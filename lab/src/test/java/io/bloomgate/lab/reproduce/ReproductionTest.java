package io.bloomgate.lab.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ReproductionTest {
  static Stream<String> papers() {
    return Reproduction.papers().stream().map(Paper::name);
  }

  @ParameterizedTest
  @MethodSource("papers")
  void everyDifferenceHasItsReason(String name) throws IOException {
    Results results = new Results();
    Reproduction.paper(name).reproduce(new Inputs(1, Optional.empty(), true, line -> {}), results);

    assertThat(results.findings()).isNotEmpty().noneMatch(f -> f.differs() && f.reason().isEmpty());
    assertThat(results.charts()).isNotEmpty().noneMatch(chart -> chart.series().isEmpty());
  }

  @ParameterizedTest
  @CsvSource({
    "10,10.9,false",
    "10,11.1,true",
    "10,NaN,true",
    "10,Infinity,true",
    "0,0,false",
    "0,0.1,true",
    "NaN,3,false",
    "Infinity,Infinity,false",
    "Infinity,3,true"
  })
  void valuesDifferBeyondTenPercent(double paper, double ours, boolean differs) {
    assertThat(new Finding("", "", paper, ours, "").differs()).isEqualTo(differs);
  }
}
