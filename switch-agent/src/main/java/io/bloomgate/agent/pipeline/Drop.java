package io.bloomgate.agent.pipeline;

import java.util.Locale;

/** Why a packet, or one copy of it, went nowhere. A flow that says to drop is not among these. */
public enum Drop {
  TABLE_MISS("no flow matches, and the table has no table-miss entry"),
  RECEIVE_DISABLED("the port is configured down or not to receive"),
  PORT_REMOVED("the port that it came in on is not, or no longer, part of the switch"),
  FRAGMENT("the switch is configured to drop IP fragments"),
  HIDDEN_HEADERS("a fragment leaves part of its headers to another, where no flow can see them"),
  METER("a meter's rate is exceeded"),
  INVALID_TTL("the TTL ran out"),
  TOO_LONG("a pushed tag would make the frame too long"),
  NO_BUCKET("the group has no live bucket"),
  TOO_MANY_GROUPS("the groups nest too deep or make too many copies"),
  NO_SUCH_PORT("the output port does not exist"),
  OUTPUT_DISABLED("the output port is down or configured not to forward"),
  OUTPUT_TO_INGRESS("the output port is the one it came in on"),
  RESERVED_ADDRESS("a bridge does not pass on frames to this address"),
  PUNT_DISABLED("the port is configured not to send packet-ins"),
  PUNT_PORT_REMOVED("the port was removed before its punt was sent"),
  PUNT_NO_CONTROLLER("no connected controller wants it"),
  PUNT_FOLDED("the port is overloaded, and this flow was punted a moment ago"),
  PUNT_RATE("the port's rate of punts is exceeded"),
  PUNT_QUEUE_FULL("too many punts are waiting for the controller"),
  PUNT_SLOW_PEER("one connection is too far behind to be sent its copy");

  private final String description;

  Drop(String description) {
    this.description = description;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String description() {
    return description;
  }
}
