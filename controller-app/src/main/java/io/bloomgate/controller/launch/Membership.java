package io.bloomgate.controller.launch;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The nodes that share a datastore. A lone controller is a cluster of one.
 *
 * @param members each node's IP:PORT, in one order on all of them
 * @param place this node's among them, from 1
 */
record Membership(List<String> members, int place) {
  private static final String BYTE = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
  private static final Pattern MEMBER =
      Pattern.compile("(" + BYTE + "\\.){3}" + BYTE + ":[1-9]\\d{0,4}");

  /**
   * From the flags {@code --bind}, {@code --cluster-port} and {@code --cluster}, which may be
   * empty.
   *
   * @throws IllegalArgumentException with a line for the user, if they make no cluster
   */
  static Membership of(String bind, String port, String cluster) {
    if (cluster.isEmpty()) {
      return new Membership(List.of("127.0.0.1:" + port), 1);
    }
    List<String> members = List.of(cluster.replaceFirst(",$", "").split(",", -1));
    for (String member : members) {
      if (!MEMBER.matcher(member).matches() || member.startsWith("0.0.0.0:")) {
        throw new IllegalArgumentException(
            "--cluster takes each node's IP:PORT, not '" + member + "'");
      }
    }
    if (members.size() < 3 || Set.copyOf(members).size() < members.size()) {
      throw new IllegalArgumentException(
          "--cluster takes three or more different nodes, so that a majority outlives one");
    }
    String self = bind + ":" + port;
    if (!members.contains(self)) {
      throw new IllegalArgumentException(
          "--cluster must list this node's --bind and --cluster-port, " + self);
    }
    return new Membership(members, members.indexOf(self) + 1);
  }

  boolean isAlone() {
    return members.size() == 1;
  }

  String self() {
    return members.get(place - 1);
  }

  /** A state folder keeps this, and serves no other role. */
  String role() {
    return "node " + place + " of " + members.size();
  }
}
