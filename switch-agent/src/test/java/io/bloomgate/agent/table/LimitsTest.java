package io.bloomgate.agent.table;

import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.bucket;
import static io.bloomgate.agent.rig.Messages.groupMod;
import static io.bloomgate.agent.rig.Messages.meterMod;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.agent.openflow.request.FlowMod;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.openflow.request.RequestDecoder;
import io.bloomgate.agent.rig.FlowMessage;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.rules.openflow.ErrorCode;
import io.bloomgate.rules.openflow.Refusal;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.SiliconPrices;
import io.netty.buffer.Unpooled;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class LimitsTest {
  private Tables tables = withMemory(1 << 20);

  private long now;
  private Runnable whenTimeIsAsked = () -> {};

  private static TableSettings filterOf(long bits) {
    return TableSettings.tcamBehind(new FilterSettings("tsa-bf", bits, 1_000, 1));
  }

  private Tables withMemory(long bytes) {
    return new Tables(
        1_000_000,
        Banking.DEFAULT.rows(),
        filterOf(16_000),
        SiliconPrices.DEFAULT,
        new MemoryBudget(bytes),
        this::time,
        event -> {});
  }

  private long time() {
    whenTimeIsAsked.run();
    return now;
  }

  private void apply(byte[] message) {
    switch (RequestDecoder.decode(Unpooled.wrappedBuffer(message))) {
      case FlowMod mod -> tables.apply(mod);
      case GroupMod mod -> tables.apply(mod);
      case MeterMod mod -> tables.apply(mod);
      default -> throw new AssertionError("that changes no table");
    }
  }

  /** How many requests are taken before one gets this error. */
  private int fill(IntFunction<byte[]> request, ErrorCode error) {
    for (int taken = 0; taken < 100_000; taken++) {
      try {
        apply(request.apply(taken + 1));
      } catch (Refusal refusal) {
        assertThat(refusal.error()).isEqualTo(error);
        return taken;
      }
    }
    throw new AssertionError("nothing was refused");
  }

  @Test
  void whatIsDeletedOrReplacedGivesItsMemoryBack() {
    IntFunction<byte[]> flows = port -> flow("in_port=" + port).apply("output:1").bytes();
    int room = fill(flows, ErrorCode.FLOW_TABLE_FULL);
    assertThat(room).isBetween(1_000, 2_000);
    assertThat(fill(flows, ErrorCode.FLOW_TABLE_FULL)).as("replacements fit").isEqualTo(room);
    byte[] larger = flow("").command(FlowMessage.MODIFY).apply("output:1,output:2").bytes();
    assertThat(fill(unused -> larger, ErrorCode.FLOW_TABLE_FULL)).isZero();

    apply(flow("").command(FlowMessage.DELETE).bytes());
    assertThat(fill(id -> groupMod(0, 0, id, bucket("output:1")), ErrorCode.OUT_OF_GROUPS))
        .isPositive();
    apply(groupMod(2, 0, GroupMod.ALL_GROUPS));
    assertThat(fill(flows, ErrorCode.FLOW_TABLE_FULL)).isEqualTo(room);
  }

  @Test
  void onlyShortInstructionsAreKeptOnceTheirFlowsHaveGone() {
    String many = String.join(",", Collections.nCopies(1_000, "output:1"));

    assertThat(programOfADeletedFlow("output:1")).isSameAs(programOfADeletedFlow("output:1"));
    assertThat(programOfADeletedFlow(many)).isNotSameAs(programOfADeletedFlow(many));
  }

  private Program programOfADeletedFlow(String actions) {
    apply(flow("").priority(0).apply(actions).bytes());
    Program program = tables.get(0).flows().missEntry().program();
    apply(flow("").command(FlowMessage.DELETE).bytes());
    return program;
  }

  @Test
  void filtersAreChargedToo() {
    assertThatThrownBy(() -> tables.configure(0, filterOf(FilterSettings.MAX_BITS)))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("raise its -Xmx");
    assertThat(fill(table -> flow("").table(table).bytes(), ErrorCode.FLOW_TABLE_FULL))
        .isBetween(10, 30);
  }

  @Test
  void steersRowsAreChargedWhileItIsTheFilter() {
    TableSettings steer = TableSettings.tcamBehind(new FilterSettings("steer", 16_000, 1_000, 1));
    IntFunction<byte[]> flows = port -> flow("in_port=" + port).apply("output:1").bytes();
    int room = fill(flows, ErrorCode.FLOW_TABLE_FULL);
    assertThatThrownBy(() -> tables.configure(0, steer)).hasMessageContaining("raise its -Xmx");

    apply(flow("").command(FlowMessage.DELETE).bytes());
    tables.configure(0, steer);
    assertThat(fill(flows, ErrorCode.FLOW_TABLE_FULL)).isBetween(room / 2, room * 4 / 5);
    tables.configure(0, filterOf(16_000));
    assertThat(fill(flows, ErrorCode.FLOW_TABLE_FULL)).isEqualTo(room);
  }

  @Test
  void aFilterTooLargeToStartWithIsTheUsersMistake() {
    assertThatThrownBy(() -> withMemory(1_000))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("--filter-bits");
  }

  @Test
  void aRefusedFlowOpensNeitherItsTableNorTheNext() {
    long twoTablesAndSomeFlows = 120_000;
    tables = withMemory(twoTablesAndSomeFlows);

    assertThat(fill(unused -> flow("").table(1).goTo(2).bytes(), ErrorCode.FLOW_TABLE_FULL))
        .isZero();
    assertThat(tables.inUse()).hasSize(1);
    apply(flow("").goTo(3).bytes());
    assertThat(tables.inUse()).extracting(FlowTable::id).containsExactly(0, 3);
  }

  @Test
  void aPacketDuringALongModifyStillPutsOffTheIdleTimeout() {
    apply(flow("tcp").bytes());
    apply(flow("udp").timeouts(2, 0).bytes());
    FlowEntry busy = List.copyOf(tables.get(0).flows().entries()).getLast();
    whenTimeIsAsked =
        () -> {
          now = TimeUnit.SECONDS.toNanos(3);
          busy.count(1, 60, now);
        };

    apply(flow("").command(FlowMessage.MODIFY).apply("output:1").bytes());
    tables.expire();

    assertThat(tables.get(0).flows().entries()).hasSize(2);
  }

  @Test
  void groupsAndMetersEndAtTheirStatedNumbers() {
    tables = withMemory(1 << 30);
    assertThat(fill(id -> groupMod(0, 0, id), ErrorCode.OUT_OF_GROUPS)).isEqualTo(65_536);
    assertThat(fill(id -> meterMod(0, 1, id), ErrorCode.OUT_OF_METERS)).isEqualTo(16_384);
  }
}
