package io.bloomgate.agent.openflow.request;

/** What to do to a group or a meter, in the order of the numbers on the wire. */
public enum Edit {
  ADD,
  MODIFY,
  DELETE
}
