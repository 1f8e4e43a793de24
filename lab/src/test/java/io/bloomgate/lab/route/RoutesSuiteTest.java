package io.bloomgate.lab.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.testing.SharedData;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A small version of {@code bench routes}, which runs the full tables. */
class RoutesSuiteTest {
  @ParameterizedTest(name = "IPv6: {0}")
  @ValueSource(booleans = {false, true})
  void everySafeEngineAgreesWithTheReferenceOnASampleOfTheRealTable(boolean ipv6) {
    RouteHistory whole =
        RouteHistory.read(
            ipv6,
            SharedData.path(RouteHistory.tableFile(ipv6)),
            SharedData.path(RouteHistory.updatesFile(ipv6)),
            1,
            System.err::println);
    SplittableRandom random = new SplittableRandom(1);
    RouteHistory history =
        new RouteHistory(
            whole.table().sample(20_000, random), whole.updates().sample(15_000, random));
    AddressList addresses = RoutesSuite.addresses(history, 10_000);
    EngineTrial reference = new EngineTrial(ReferenceTable::new, history, addresses);
    assertThat(EngineTrial.differences(reference.before, reference.after)).isGreaterThan(1_500);
    assertThat(LibraryTrie.of(history.table(), addresses).pass())
        .isEqualTo(Arrays.stream(reference.before).map(Answer::value).sum());

    for (RouteTableType type : RouteTables.types()) {
      EngineTrial trial =
          new EngineTrial(() -> type.create(history.table().settings(1)), history, addresses);
      assertThat(trial.differencesFrom(reference) == 0).as(type.name()).isEqualTo(type.isSafe());
      if (type.name().equals("wto")) {
        assertThat(AnswerCounts.of(trial.after).meanOffChip()).isBetween(0.7, 1.1);
      }
    }
  }

  @Test
  void reportsEveryEngineOnAGeneratedTable() {
    RouteHistory history = RouteHistory.generate(false, 2_000, 1);
    AddressList addresses = RoutesSuite.addresses(history, 2_000);
    EngineTrial reference = new EngineTrial(ReferenceTable::new, history, addresses);
    Workbench bench = new Workbench(Optional.empty(), progress -> {});
    assertThat(RoutesSuite.compareEngines(history, addresses, reference, bench).toText())
        .contains("IPv4: 2,000 prefixes, 1,000 updates")
        .contains(RouteTables.types().stream().map(type -> "| " + type.name() + " ").toList());
  }
}
