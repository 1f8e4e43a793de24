package io.bloomgate.lab.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    assertWithinBands(results.findings(), bands(name));
  }

  /** A finding with no band must agree with the paper, and each band must have its finding. */
  private static void assertWithinBands(List<Finding> findings, Map<String, double[]> bands) {
    Map<String, Integer> seen = new HashMap<>();
    for (Finding finding : findings) {
      int number = seen.merge(finding.what(), 1, Integer::sum);
      String name = finding.what() + (number > 1 ? " #" + number : "");
      double[] band = bands.remove(name);
      if (band == null) {
        assertThat(finding.differs() || Double.isNaN(finding.paper()))
            .as("%s needs a band", finding)
            .isFalse();
      } else {
        assertThat(finding.ours()).as(name).isBetween(band[0], band[1]);
      }
    }
    assertThat(bands).isEmpty();
  }

  private static Map<String, double[]> bands(String paper) throws IOException {
    Map<String, double[]> bands = new HashMap<>();
    for (String line :
        Resources.readLines(
            ReproductionTest.class.getResource("bands.txt"), StandardCharsets.UTF_8)) {
      String[] cells = line.split(" \\| ", -1);
      if (cells[0].equals(paper)) {
        bands.put(
            cells[1], new double[] {Double.parseDouble(cells[2]), Double.parseDouble(cells[3])});
      }
    }
    return bands;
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
