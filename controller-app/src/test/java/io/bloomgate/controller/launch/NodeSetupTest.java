package io.bloomgate.controller.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeSetupTest {
  private static final Path DISTRIBUTION = Path.of("../features/distribution/src/main/assembly");
  private static final Membership ALONE = Membership.of("0.0.0.0", "2550", "");
  private static final Membership SECOND =
      Membership.of("10.0.0.2", "2", "10.0.0.1:1,10.0.0.2:2,10.0.0.3:3,");

  @TempDir Path state;
  private Path openFlow;
  private NodeSetup setup;

  @BeforeEach
  void makeFolders() throws IOException {
    Files.createDirectories(state.resolve("configuration/initial"));
    openFlow =
        Files.createDirectories(state.resolve("etc/opendaylight/datastore/initial/config"))
            .resolve("default-openflow-connection-config.xml");
    setup = new NodeSetup(state);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "10.0.0.1:1,host:2,10.0.0.3:3 | each node's IP:PORT, not 'host:2'",
        "10.0.0.1:1,10.0.0.256:2,10.0.0.3:3 | not '10.0.0.256:2'",
        "10.0.0.1:1,0.0.0.0:2,10.0.0.3:3 | not '0.0.0.0:2'",
        "10.0.0.1:1,,10.0.0.3:3 | not ''",
        "10.0.0.1:1,10.0.0.2:2 | three or more different nodes",
        "10.0.0.1:1,10.0.0.2:2,10.0.0.2:2 | three or more different nodes",
        "10.0.0.1:9,10.0.0.2:2,10.0.0.3:3 | this node's --bind and --cluster-port, 10.0.0.1:1"
      })
  void aListThatMakesNoClusterIsRefused(String cluster, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Membership.of("10.0.0.1", "1", cluster))
        .withMessageContaining(cause);
  }

  @Test
  void aLoneNodeKeepsItsDatastoreOnLoopbackAndOpensOpenFlow() throws IOException {
    setup.writeMembers(ALONE, DISTRIBUTION);
    setup.writeOpenFlow(ALONE, "0.0.0.0", "6653", false);

    assertThat(ALONE.role()).isEqualTo("node 1 of 1");
    assertThat(state.resolve("configuration/initial/members.conf"))
        .content()
        .contains("hostname = \"127.0.0.1\", port = 2550");
    assertThat(openFlow).content().contains(">0.0.0.0<", ">6653<", ">TCP<").doesNotContain("<tls>");
  }

  @Test
  void aNodeOfAClusterKnowsTheOthersAndLeavesOpenFlowShut() throws IOException {
    setup.writeMembers(SECOND, DISTRIBUTION);
    setup.writeOpenFlow(SECOND, "10.0.0.2", "6653", false);

    assertThat(SECOND.role()).isEqualTo("node 2 of 3");
    assertThat(state.resolve("configuration/initial/members.conf"))
        .content()
        .contains("\"10.0.0.2\", port = 2 ", "@10.0.0.1:1\", ", "@10.0.0.3:3\"]", "[member-2]")
        .contains("min-nr-of-members = 2")
        .doesNotContain("@10.0.0.2");
    assertThat(state.resolve("configuration/initial/module-shards.conf"))
        .content()
        .contains("[member-1, member-2, member-3]")
        .doesNotContain("[member-1]");
    assertThat(openFlow).isEmptyFile();
  }

  @Test
  void tlsNamesBothStores() throws IOException {
    setup.writeOpenFlow(ALONE, "127.0.0.1", "6653", true);

    assertThat(openFlow)
        .content()
        .contains(">TLS<", "<keystore>data/keystore.p12<", "<truststore>data/truststore.p12<");
  }

  @Test
  void thePasswordIsTakenWithoutItsLineEnd() throws IOException {
    Files.writeString(state.resolve("admin-password"), "secret\r\n");
    setup.writeLogins();

    assertThat(state.resolve("etc/rest-users.properties")).hasContent("user.admin = secret,admin");
    assertThat(state.resolve("etc/users.properties")).content().startsWith("admin = secret,admin,");
  }
}
