package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.openflow.PortDescription;
import io.bloomgate.agent.port.Link;
import io.bloomgate.agent.table.ActionCompiler;
import io.bloomgate.agent.table.Counter;
import java.util.stream.Stream;

/** What OpenFlow knows of a port. The control thread changes it. */
public final class SwitchPort {
  final PuntQueue punts;
  private final int number;
  private final String name;
  private final long addedAt;

  /** Queue 0 has what the others have not, and is not counted here. */
  private final Counter[] queues =
      Stream.generate(Counter::new).limit(ActionCompiler.QUEUES).toArray(Counter[]::new);

  private volatile Link link;
  private volatile int config;

  SwitchPort(int number, String name, Link link, PuntLimits limits, long now) {
    this.number = number;
    this.name = name;
    this.link = link;
    addedAt = now;
    punts = new PuntQueue(limits, now);
  }

  public int number() {
    return number;
  }

  public String name() {
    return name;
  }

  public long addedAt() {
    return addedAt;
  }

  public Counter queue(int id) {
    return queues[id];
  }

  public PortDescription describe() {
    Link now = link;
    return new PortDescription(
        number, now.hardwareAddress(), name, config, now.up(), now.megabitsPerSecond());
  }

  public void setLink(Link link) {
    this.link = link;
  }

  public void setConfig(int config) {
    this.config = config;
  }

  boolean hasAny(int configBits) {
    return (config & configBits) != 0;
  }

  boolean isLive() {
    return link.up() && !hasAny(PortDescription.DOWN);
  }

  boolean forwards() {
    return link.up() && !hasAny(PortDescription.DOWN | PortDescription.NO_FORWARD);
  }
}
