package io.bloomgate.agent.port;

/**
 * What Linux says of an interface at one moment.
 *
 * @param index the kernel's number for it, or 0 while no interface has the name
 * @param hardwareAddress its MAC address, in the low 48 bits
 * @param up whether it is switched on and has a carrier
 * @param megabitsPerSecond its speed, or 0 if unknown
 */
public record Link(int index, long hardwareAddress, boolean up, int megabitsPerSecond) {
  static final Link MISSING = new Link(0, 0, false, 0);

  public boolean exists() {
    return index != 0;
  }
}
