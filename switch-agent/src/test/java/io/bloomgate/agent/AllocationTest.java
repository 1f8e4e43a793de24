package io.bloomgate.agent;

import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.band;
import static io.bloomgate.agent.rig.Messages.bucket;
import static io.bloomgate.agent.rig.Messages.groupMod;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.bloomgate.agent.rig.Messages;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;

class AllocationTest extends SwitchTest {
  private static final int PACKETS = 20_000;

  @Test
  void forwardingAllocatesNothing() {
    peer.tell(
        groupMod(0, 1, 1, bucket("dec_ttl,output:2"), bucket("set_queue:1,output:3")),
        groupMod(0, 3, 2, bucket(0, 4, 1, "push_vlan:0x8100,output:4")),
        groupMod(0, 0, 3, bucket("group:1"), bucket("group:2")),
        Messages.meterMod(0, 2, 1, band(2, 1, 0, 1)),
        flow("tcp")
            .timeouts(9, 0)
            .meter(1)
            .apply("set_field:1->tcp_src")
            .write("group:3")
            .metadata(1, 1)
            .goTo(1)
            .bytes(),
        flow("").table(1).priority(0).apply("normal").bytes());
    byte[][] hit = {RunningSwitch.frame(WEB)};
    byte[][] both = {RunningSwitch.frame("arp"), hit[0]};
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    running.wiring.countOnly(hit);
    running.wiring.countOnly(both);

    long before = threads.getCurrentThreadAllocatedBytes();
    long sent = 0;
    for (int i = 0; i < PACKETS; i++) {
      sent += running.wiring.countOnly(hit) + running.wiring.countOnly(both);
    }
    long allocated = threads.getCurrentThreadAllocatedBytes() - before;
    assertThat(sent).isGreaterThanOrEqualTo(4L * PACKETS);
    // The compiler's own hand-overs take a few bytes; the smallest object a packet takes 16.
    assertThat(allocated).isLessThan(PACKETS);
  }
}
