package io.bloomgate.agent;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.pipeline.Egress;
import io.bloomgate.agent.pipeline.Wiring;
import io.bloomgate.agent.port.Forwarding;
import io.bloomgate.agent.port.FrameHandler;
import io.bloomgate.agent.port.Link;
import io.bloomgate.agent.port.NetworkPort;
import io.bloomgate.agent.port.PortCounts;
import io.bloomgate.agent.port.Ports;
import io.bloomgate.agent.port.Transmitter;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntConsumer;

/** Ports on Linux interfaces. */
final class LinuxWiring implements Wiring {
  private final Ports ports;
  private final SocketEgress control = new SocketEgress(null);

  LinuxWiring(
      Forwarding forwarding,
      Function<Egress, FrameHandler> handlers,
      IntConsumer onLinkChange,
      Consumer<String> log) {
    ports =
        new Ports(
            forwarding,
            transmitter -> handlers.apply(new SocketEgress(transmitter)),
            port -> onLinkChange.accept(port.number()),
            log);
  }

  @Override
  public void attach(int port, String name) {
    ports.add(port, name);
  }

  @Override
  public void detach(int port) {
    ports.remove(port);
  }

  @Override
  public Link link(int port) {
    return ports.get(port).link();
  }

  @Override
  public PortCounts counts(int port) {
    return ports.get(port).counts();
  }

  @Override
  public Egress controlEgress() {
    return control;
  }

  @Override
  public void close() {
    ports.close();
    if (control.transmitter != null) {
      control.transmitter.close();
      control.transmitter = null;
    }
  }

  private final class SocketEgress implements Egress {
    /** If null, opened at the first frame: a switch with no port needs no privilege. */
    private Transmitter transmitter;

    SocketEgress(Transmitter transmitter) {
      this.transmitter = transmitter;
    }

    @Override
    public void send(int number, Frame frame) {
      NetworkPort port = ports.get(number);
      if (port != null) {
        if (transmitter == null) {
          transmitter = ports.newTransmitter();
        }
        transmitter.send(port, frame);
      }
    }

    @Override
    public void flush() {
      if (transmitter != null) {
        transmitter.flush();
      }
    }
  }
}
