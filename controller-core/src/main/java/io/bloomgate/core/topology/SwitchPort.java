package io.bloomgate.core.topology;

/** One port in the network. */
public record SwitchPort(long switchId, int port) implements Comparable<SwitchPort> {
  @Override
  public int compareTo(SwitchPort other) {
    int bySwitch = Long.compareUnsigned(switchId, other.switchId);
    return bySwitch != 0 ? bySwitch : Integer.compareUnsigned(port, other.port);
  }
}
