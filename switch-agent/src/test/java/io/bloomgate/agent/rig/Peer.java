package io.bloomgate.agent.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.openflow.MessageType;
import io.netty.buffer.Unpooled;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.projectfloodlight.openflow.exceptions.OFParseError;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFMessage;

/** A controller's end of a socket. What it gets is read by Floodlight's codec, not by ours. */
public final class Peer implements AutoCloseable {
  private static final byte[] BARRIER = Messages.hex("04140008 7fffffff");
  private static final byte[] BARRIER_REPLY = Messages.hex("04150008 7fffffff");

  private final Socket socket;
  private final DataInputStream in;
  private boolean answersEchoes = true;

  public Peer(Socket socket) throws IOException {
    this.socket = socket;
    socket.setSoTimeout(60_000);
    socket.setTcpNoDelay(true);
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
  }

  /** Exchanges HELLOs, and waits until the switch has taken ours. */
  public Peer greet() {
    send(Messages.HELLO);
    assertThat(readRaw()[1]).isEqualTo((byte) MessageType.HELLO);
    ask();
    return this;
  }

  /** From now on echo requests are returned like any other message, unanswered. */
  public void stopAnsweringEchoes() {
    answersEchoes = false;
  }

  public void send(byte[]... messages) {
    try {
      socket.getOutputStream().write(Messages.join(messages));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void endOutput() throws IOException {
    socket.shutdownOutput();
  }

  /** The next message, or null if the switch has closed the connection. */
  public byte[] readRaw() {
    try {
      while (true) {
        byte[] header = in.readNBytes(8);
        if (header.length == 0) {
          return null;
        }
        byte[] message =
            Messages.join(header, in.readNBytes(ByteBuffer.wrap(header).getChar(2) - 8));
        if (message[1] != MessageType.ECHO_REQUEST || !answersEchoes) {
          return message;
        }
        message[1] = MessageType.ECHO_REPLY;
        send(message);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public <T> T read(Class<T> type) {
    return type.cast(parse(readRaw()));
  }

  /** Sends messages and a barrier, and returns all that comes before the barrier's reply. */
  public List<byte[]> askRaw(byte[]... messages) {
    send(Messages.join(messages), BARRIER);
    List<byte[]> replies = new ArrayList<>();
    for (byte[] next = readRaw(); !Arrays.equals(next, BARRIER_REPLY); next = readRaw()) {
      assertThat(next).as("the connection stays up").isNotNull();
      replies.add(next);
    }
    return replies;
  }

  public List<OFMessage> ask(byte[]... messages) {
    return askRaw(messages).stream().map(Peer::parse).toList();
  }

  /** The one message that comes. */
  public <T> T ask(Class<T> type, byte[]... messages) {
    List<OFMessage> replies = ask(messages);
    assertThat(replies).singleElement().isInstanceOf(type);
    return type.cast(replies.getFirst());
  }

  /** Sends messages that must get no answer. */
  public void tell(byte[]... messages) {
    assertThat(ask(messages)).isEmpty();
  }

  public void tell(FlowMessage... flows) {
    tell(Arrays.stream(flows).map(FlowMessage::bytes).toArray(byte[][]::new));
  }

  /** The type and code of the one error that a message gets, as "type/code". */
  public String errorFor(byte[] message) {
    List<byte[]> replies = askRaw(message);
    assertThat(replies).as("the replies").hasSize(1);
    ByteBuffer error = ByteBuffer.wrap(replies.getFirst());
    assertThat(error.get(1)).as("the reply's type").isEqualTo((byte) MessageType.ERROR);
    assertThat(error.slice(4, 4)).as("the xid").isEqualTo(ByteBuffer.wrap(message, 4, 4));
    int quoted = Math.min(64, message.length);
    assertThat(error.slice(12, quoted)).isEqualTo(ByteBuffer.wrap(message, 0, quoted));
    return error.getShort(8) + "/" + error.getShort(10);
  }

  public static OFMessage parse(byte[] message) {
    try {
      return OFFactories.getGenericReader().readFrom(Unpooled.wrappedBuffer(message));
    } catch (OFParseError e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
