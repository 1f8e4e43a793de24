package io.bloomgate.controller.launch;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** Writes a node's settings into its state folder. The start script runs it, on the JDK alone. */
public final class NodeSetup {
  private static final String SHARDS = "configuration/initial/module-shards.conf";
  private static final String OPENFLOW =
      "etc/opendaylight/datastore/initial/config/default-openflow-connection-config.xml";

  /** The start script makes the stores. Their password guards nothing; the files' mode does. */
  private static final String STORE =
      """
      <STORE>data/STORE.p12</STORE><STORE-type>PKCS12</STORE-type>
      <STORE-path-type>PATH</STORE-path-type><STORE-password>bloomgate</STORE-password>
      """;

  private final Path state;

  NodeSetup(Path state) {
    this.state = state;
  }

  /**
   * Takes {@code BIND CLUSTER-PORT CLUSTER}, and then {@code role}, which it prints, or {@code
   * write DISTRIBUTION OPENFLOW-PORT TLS}, for which it runs in the state folder.
   */
  public static void main(String[] args) {
    try {
      Membership cluster = Membership.of(args[0], args[1], args[2]);
      if (args[3].equals("role")) {
        System.out.println(cluster.role());
        return;
      }
      NodeSetup setup = new NodeSetup(Path.of(""));
      setup.writeLogins();
      setup.writeMembers(cluster, Path.of(args[4]));
      setup.writeOpenFlow(cluster, args[0], args[5], Boolean.parseBoolean(args[6]));
    } catch (IllegalArgumentException e) {
      System.err.println("bloomgate controller: " + e.getMessage());
      System.exit(2);
    } catch (IOException e) {
      System.err.println("bloomgate controller: cannot write the settings: " + e);
      System.exit(1);
    }
  }

  void writeLogins() throws IOException {
    String password = Files.readString(state.resolve("admin-password")).replace("\r", "").strip();
    write("etc/rest-users.properties", "user.admin = " + password + ",admin\n");
    write(
        "etc/users.properties",
        "admin = " + password + ",admin,manager,viewer,systembundles,ssh\n");
  }

  /** Every node holds a replica of every shard. Only a lone one is its own seed; see Quorum. */
  void writeMembers(Membership cluster, Path distribution) throws IOException {
    String replicas =
        IntStream.rangeClosed(1, cluster.members().size())
            .mapToObj(place -> "member-" + place)
            .collect(joining(", "));
    write(SHARDS, Files.readString(distribution.resolve(SHARDS)).replace("member-1", replicas));
    String seeds =
        cluster.members().stream()
            .filter(member -> cluster.isAlone() || !member.equals(cluster.self()))
            .map(member -> "\"pekko://opendaylight-cluster-data@" + member + "\"")
            .collect(joining(", "));
    String[] self = cluster.self().split(":", 2);
    write(
        "configuration/initial/members.conf",
        """
        remote.artery.canonical { hostname = "%s", port = %s }
        cluster { seed-nodes = [%s], roles = [member-%s], min-nr-of-members = %s }
        """
            .formatted(self[0], self[1], seeds, cluster.place(), cluster.members().size() / 2 + 1));
  }

  /** In a cluster the file is empty: the bundle opens the port, once its node is fit to serve. */
  void writeOpenFlow(Membership cluster, String bind, String port, boolean tls) throws IOException {
    String stores =
        "<tls>\n"
            + STORE.replace("STORE", "keystore")
            + STORE.replace("STORE", "truststore")
            + "<certificate-password>bloomgate</certificate-password></tls>";
    String listener =
        """
        <switch-connection-config
            xmlns="urn:opendaylight:params:xml:ns:yang:openflow:switch:connection:config">
          <instance-name>openflow-switch-connection-provider-default-impl</instance-name>
          <address>%s</address>
          <port>%s</port>
          <group-add-mod-enabled>false</group-add-mod-enabled>
          <channel-outbound-queue-size>1024</channel-outbound-queue-size>
          <transport-protocol>%s</transport-protocol>
          %s
        </switch-connection-config>
        """
            .formatted(bind, port, tls ? "TLS" : "TCP", tls ? stores : "");
    write(OPENFLOW, cluster.isAlone() ? listener : "");
  }

  private void write(String file, String text) throws IOException {
    Files.writeString(state.resolve(file), text);
  }
}
