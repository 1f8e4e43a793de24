package io.bloomgate.agent.openflow;

/** A controller's role, in the order of the numbers on the wire. */
public enum Role {
  NO_CHANGE,
  EQUAL,
  MASTER,
  SLAVE
}
