package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.controller.store.SampleSnapshot;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.testing.Released;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class MetricsTest {
  private static String page(long hits) throws IOException {
    return new String(
        Metrics.of(SampleSnapshot.with(hits), PolicyInForce.open(), Duration.ZERO), UTF_8);
  }

  @Test
  void everyReleasedMetricIsKept() throws IOException {
    Released.assertKept("metrics.txt", Released.series(page(60)));
  }

  @Test
  void valuesAreInBaseUnits() throws IOException {
    assertThat(page(60))
        .contains(
            "bloomgate_controller_evictions_total{switch=\"1\"} 23.0\n",
            "bloomgate_switch_lookups_total{result=\"hit\",switch=\"1\",table=\"0\"} 60.0\n",
            "filter=\"gate\",switch=\"1\",table=\"0\"} 4000.0\n",
            "unfiltered_energy_joules_total{switch=\"1\",table=\"0\"} " + 23_400 * 1e-12);
  }

  @Test
  void aSenselessCountDoesNotCostThePage() throws IOException {
    assertThat(page(-1)).contains("bloomgate_controller_switches 1.0\n");
  }
}
