package io.bloomgate.core.watch;

import io.bloomgate.core.layout.PortEntries;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.filters.internal.steer.WriteListener;
import io.bloomgate.rules.Flow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How full and how busy the banks behind {@code steer} are. Past {@link FilterRow#MAX_CELLS} banks,
 * each figure is the mean of several neighbours.
 *
 * @param banks how many there are
 * @param rows the rows of one
 * @param used each one's rows in use
 * @param hitsPerSecond the packets that each one's entries take, probes apart; none until known
 */
public record Banks(int banks, int rows, List<Double> used, List<Double> hitsPerSecond) {
  private record Row(Pattern pattern, int priority) {}

  public static Banks of(SteerFilter steer, Optional<Map<Flow, Double>> rates) {
    Map<Row, Double> byRow = new HashMap<>();
    rates
        .orElse(Map.of())
        .forEach((flow, rate) -> byRow.put(new Row(flow.match().pattern(), flow.priority()), rate));
    double[] used = new double[steer.banks()];
    double[] hits = new double[steer.banks()];
    steer.listRows(
        new WriteListener() {
          @Override
          public void rowWritten(int row, Pattern pattern, int priority) {
            used[row / steer.bankRows()]++;
            if (priority != PortEntries.PROBE_PRIORITY) {
              hits[row / steer.bankRows()] += byRow.getOrDefault(new Row(pattern, priority), 0.0);
            }
          }

          @Override
          public void wordWritten(String memory, int address, long[] word) {}

          @Override
          public void rowErased(int row) {}
        });
    return new Banks(
        steer.banks(), steer.bankRows(), cells(used), rates.isEmpty() ? List.of() : cells(hits));
  }

  private static List<Double> cells(double[] byBank) {
    return FilterRow.of("", byBank.length, bank -> byBank[bank]).fill();
  }
}
