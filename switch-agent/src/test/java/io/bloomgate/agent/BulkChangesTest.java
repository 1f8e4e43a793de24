package io.bloomgate.agent;

import static io.bloomgate.agent.rig.FlowMessage.DELETE;
import static io.bloomgate.agent.rig.FlowMessage.flow;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.rig.FlowMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Bursts of adds, and deletes that an index serves. */
class BulkChangesTest extends SwitchTest {
  private static final int FLOWS = 250;

  private static String host(int number) {
    return "ip,ipv4_dst=10.0.0." + number;
  }

  private static byte[][] burst() {
    return IntStream.range(0, FLOWS)
        .mapToObj(number -> flow(host(number)).apply("output:2").bytes())
        .toArray(byte[][]::new);
  }

  @Test
  void aBarrierPutsABurstInForceAndAPausePlansItsFilter() {
    peer.tell(burst());
    for (int number = 0; number < FLOWS; number++) {
      assertThat(running.route(1, host(number))).containsExactly(2);
    }
    running.advance(0);
    running.advance(0);
    long before = running.metric("tcam_rows_searched_total");
    assertThat(running.route(1, host(FLOWS - 1))).containsExactly(2);
    assertThat(running.metric("tcam_rows_searched_total") - before).isBetween(1L, 64L);
  }

  @Test
  void aBurstWithNoBarrierComesIntoForceByItself() {
    peer.send(burst());
    RunningSwitch.await("the last flow", () -> !running.route(1, host(FLOWS - 1)).isEmpty());
  }

  @Test
  void aDeleteFindsTheFlowsOfTheBurstBeforeIt() {
    peer.send(burst());
    peer.tell(flow("ip,ipv4_dst=10.0.0.128/25").command(DELETE));
    assertThat(RunningSwitch.flows(peer)).hasSize(128);
    assertThat(running.route(1, host(FLOWS - 1))).isEmpty();
  }

  @Test
  void deletesByCookieAndMatchLeaveWhatAPlainListWould() {
    record Held(int number, long cookie) {}
    SplittableRandom random = new SplittableRandom(1);
    long[] masks = {-1, -1, 0xfL << 60, 1L << 63, 3, -2, 0xc000_0000_0000_0001L, 0};
    List<Held> held = new ArrayList<>();
    for (int round = 0; round < 64; round++) {
      List<FlowMessage> requests = new ArrayList<>();
      for (int i = 0; i < 20; i++) {
        Held added = new Held(random.nextInt(FLOWS), random.nextLong() & 0xc000_0000_0000_0003L);
        requests.add(flow(host(added.number)).cookie(added.cookie, 0));
        held.replaceAll(old -> old.number == added.number ? added : old);
        if (!held.contains(added)) {
          held.add(added);
        }
      }
      long cookie = held.get(random.nextInt(held.size())).cookie;
      long mask = masks[round % masks.length];
      boolean narrow = round % 3 == 0;
      requests.add(flow(narrow ? host(64) + "/26" : "").command(DELETE).cookie(cookie, mask));
      held.removeIf(
          old -> ((old.cookie ^ cookie) & mask) == 0 && (!narrow || old.number / 64 == 1));
      peer.tell(requests.toArray(FlowMessage[]::new));
      assertThat(RunningSwitch.flows(peer).stream().map(each -> each.getCookie().getValue()))
          .containsExactlyElementsOf(held.stream().map(Held::cookie).toList());
    }
  }
}
