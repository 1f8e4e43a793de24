package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.port.Link;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The ports by number. The control thread changes them, and any thread reads. */
public final class SwitchPorts {
  public static final int MAX_PORTS = 256;

  private final PuntLimits limits;
  private volatile SwitchPort[] ports = {};

  SwitchPorts(PuntLimits limits) {
    this.limits = limits;
  }

  public SwitchPort add(int number, String name, Link link, long now) {
    SwitchPort port = new SwitchPort(number, name, link, limits, now);
    ports =
        Stream.concat(Arrays.stream(ports), Stream.of(port))
            .sorted(Comparator.comparing(SwitchPort::number, Integer::compareUnsigned))
            .toArray(SwitchPort[]::new);
    return port;
  }

  void remove(int number) {
    ports = Arrays.stream(ports).filter(port -> port.number() != number).toArray(SwitchPort[]::new);
  }

  /** The port with this number, or null. */
  public SwitchPort get(int number) {
    SwitchPort[] all = ports;
    // Ports are mostly numbered from 1 with no gap.
    if (number > 0 && number <= all.length && all[number - 1].number() == number) {
      return all[number - 1];
    }
    for (SwitchPort port : all) {
      if (port.number() == number) {
        return port;
      }
    }
    return null;
  }

  public List<SwitchPort> list() {
    return List.of(ports);
  }

  /** A shared array that must not be written. */
  SwitchPort[] array() {
    return ports;
  }
}
