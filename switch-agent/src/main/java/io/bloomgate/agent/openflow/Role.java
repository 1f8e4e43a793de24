package io.bloomgate.agent.openflow;

/** A controller's role, in the order of the numbers on the wire. */
public enum Role {
  NO_CHANGE(0),
  EQUAL(1),
  MASTER(2),
  SLAVE(3);

  private final int number;

  Role(int number) {
    this.number = number;
  }

  int number() {
    return number;
  }
}
