package io.bloomgate.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Port;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
  @Test
  void endpointsAreWrittenAsForOpenVswitchButListenOnLoopback() {
    assertThat(Endpoint.toConnect("tcp:ctl-1.example")).hasToString("tcp:ctl-1.example:6653");
    assertThat(Endpoint.toConnect("ssl:[::1]:7")).isEqualTo(new Endpoint("::1", 7, true));
    assertThat(Endpoint.toListen("ptcp:")).hasToString("tcp:127.0.0.1:6653");
    assertThat(Endpoint.toListen("pssl:9:0.0.0.0")).hasToString("ssl:0.0.0.0:9");
    assertThat(Endpoint.toServe("9464").address()).isEqualTo("127.0.0.1:9464");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "tcp:", "10.0.0.1:6653", "tcp:a:0", "tcp:a:65536", "ptcp:1", "tcp:::1"})
  void aBadEndpointIsQuoted(String text) {
    assertThatThrownBy(() -> Endpoint.toConnect(text))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("'" + text + "'");
  }

  @Test
  void aPortMayBeGivenItsNumber() {
    assertThat(PortChoice.parse("s1-eth2=4294967040"))
        .isEqualTo(new PortChoice("s1-eth2", Port.MAX));
    assertThat(PortChoice.parse("tap0=LOCAL").number()).isEqualTo(Port.LOCAL);
    for (String bad : new String[] {"a=", "a=0", "a=-1", "a=4294967041", "a=x"}) {
      assertThatThrownBy(() -> PortChoice.parse(bad)).isInstanceOf(InputException.class);
    }
  }
}
