package io.bloomgate.lab.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.testing.SharedData;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** URL switching on real URLs. */
class UrlSwitchTest {
  @Test
  void servesRealUrlsInUnderOneAndAThousandthAccesses() {
    List<String> warnings = new ArrayList<>();
    UrlSwitch urlSwitch =
        new UrlSwitch(
            SharedData.path("urls/kasztp.txt.gz"),
            new UrlSwitch.Settings(8, 16, 20, 1, false),
            warnings::add);

    assertThat(urlSwitch.urls()).hasSize(48_010);
    assertThat(
            urlSwitch.urls().stream().map(url -> urlSwitch.answer(url).split("\t")[1]).distinct())
        .hasSize(8)
        .allMatch(server -> server.startsWith("server-"));
    assertThat(urlSwitch.accessesPerHit()).isBetween(1.0, 1.001);
    assertThat(warnings).anyMatch(warning -> warning.contains("repeat a URL"));
  }
}
