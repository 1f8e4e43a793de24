package io.bloomgate.agent.control;

import static io.bloomgate.rules.openflow.ErrorCode.PORT_MOD_BAD_ADDRESS;
import static io.bloomgate.rules.openflow.ErrorCode.PORT_MOD_BAD_ADVERTISE;
import static io.bloomgate.rules.openflow.ErrorCode.PORT_MOD_BAD_CONFIG;
import static io.bloomgate.rules.openflow.ErrorCode.PORT_MOD_BAD_PORT;

import io.bloomgate.agent.openflow.PortDescription;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.reply.Event;
import io.bloomgate.agent.openflow.reply.Event.PortStatus;
import io.bloomgate.agent.openflow.request.Request;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.SwitchPort;
import io.bloomgate.agent.pipeline.SwitchPorts;
import io.bloomgate.agent.pipeline.Wiring;
import io.bloomgate.agent.port.PortCounts;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.openflow.ErrorCode;
import java.util.List;
import java.util.function.Consumer;

/** Adds, removes and configures ports, and tells the controllers of each change. */
public final class PortControl {
  /** Asks for the lowest number that is free. */
  public static final int NEXT_NUMBER = 0;

  private final Datapath datapath;
  private final SwitchPorts ports;
  private final Wiring wiring;
  private final Consumer<Event> events;

  public PortControl(Datapath datapath, Wiring wiring, Consumer<Event> events) {
    this.datapath = datapath;
    this.ports = datapath.ports();
    this.wiring = wiring;
    this.events = events;
  }

  /**
   * Makes an interface a port, and returns its number.
   *
   * @throws IllegalArgumentException with a line for the user, if it cannot
   */
  public int add(String name, int askedNumber) {
    if (ports.list().size() >= SwitchPorts.MAX_PORTS) {
      throw new IllegalArgumentException(
          "a switch has at most " + SwitchPorts.MAX_PORTS + " ports");
    }
    int number = askedNumber;
    while (askedNumber == NEXT_NUMBER && (number == NEXT_NUMBER || ports.get(number) != null)) {
      number++;
    }
    if (!Port.isPhysical(number) && number != Port.LOCAL) {
      throw new IllegalArgumentException("that port number is reserved");
    }
    wiring.attach(number, name);
    SwitchPort port = ports.add(number, name, wiring.link(number), datapath.now());
    events.accept(new PortStatus(PortStatus.ADD, port.describe()));
    return number;
  }

  /**
   * Gives an interface back, and returns the number that it had.
   *
   * @throws IllegalArgumentException if it is no port
   */
  int remove(String name) {
    SwitchPort port =
        ports.list().stream()
            .filter(each -> each.name().equals(name))
            .findAny()
            .orElseThrow(() -> new IllegalArgumentException("no port is named '" + name + "'"));
    wiring.detach(port.number());
    datapath.removePort(port);
    events.accept(new PortStatus(PortStatus.DELETE, port.describe()));
    return port.number();
  }

  public void refreshLink(int number) {
    SwitchPort port = ports.get(number);
    if (port != null) {
      change(port, () -> port.setLink(wiring.link(number)));
    }
  }

  void apply(Request.PortMod request) {
    SwitchPort port = ports.get(request.port());
    PORT_MOD_BAD_PORT.unless(port != null, "there is no such port");
    PortDescription now = port.describe();
    PORT_MOD_BAD_ADDRESS.unless(request.mac() == now.mac(), "the port has another address");
    int config = (now.config() & ~request.mask()) | (request.config() & request.mask());
    PORT_MOD_BAD_CONFIG.unless((config & ~PortDescription.ALL_CONFIG) == 0, "a bit is unknown");
    PORT_MOD_BAD_ADVERTISE.unless(
        (request.advertise() & ~now.features()) == 0, "the port cannot advertise that");
    change(port, () -> port.setConfig(config));
  }

  private void change(SwitchPort port, Runnable change) {
    PortDescription before = port.describe();
    change.run();
    if (!port.describe().equals(before)) {
      events.accept(new PortStatus(PortStatus.MODIFY, port.describe()));
    }
  }

  /** One port, or all for {@link Wire#ANY}. */
  List<SwitchPort> select(int number, ErrorCode ifMissing) {
    if (number == Wire.ANY) {
      return ports.list();
    }
    ifMissing.unless(ports.get(number) != null, "there is no such port");
    return List.of(ports.get(number));
  }

  public PortCounts counts(SwitchPort port) {
    return wiring.counts(port.number());
  }
}
