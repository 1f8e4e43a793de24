package io.bloomgate.lab.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.lab.report.Spread;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.InputException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BenchTest {
  @Test
  void aTableReadsAsMarkdownAndAsJson() {
    Spread spread = Spread.of(3, 1200, 1, 20);
    Table table = new Table("Title", "passed %", "ns per op").row(0.5, spread);

    assertThat(table.toText())
        .isEqualTo(
            """
            Title

            | passed % | ns per op            |
            | -------- | -------------------- |
            | 0.50     | 11.5 (1.00 to 1,200) |
            """);
    assertThat(table.toJson())
        .containsEntry("rows", List.of(Map.of("passed_percent", 0.5, "ns_per_op", spread)));
  }

  @Test
  void aRivalThatAnswersWronglyGetsNoFigure() {
    assertThatThrownBy(() -> Rounds.inTurn(1, 7, () -> 7, () -> 8))
        .isInstanceOf(WrongAnswerException.class)
        .hasMessageContaining("rival 2 of 2");
  }

  @Test
  void aMistakeNamesWhatIsMissing(@TempDir Path empty) {
    Workbench bench = new Workbench(Optional.of(empty), line -> {});

    assertThatThrownBy(() -> Suite.named("filter"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("choose from", "filters");
    assertThatThrownBy(() -> Suite.named("filters").run(bench))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("classbench, which does not exist");
  }
}
