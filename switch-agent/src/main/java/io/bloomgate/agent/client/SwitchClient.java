package io.bloomgate.agent.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.agent.control.LocalRequests;
import io.bloomgate.agent.control.Log;
import io.bloomgate.agent.control.TlsFiles;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.openflow.MessageType;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.extension.Extension;
import io.bloomgate.tables.extension.Trace;
import io.netty.handler.ssl.JdkSslContext;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.List;
import javax.net.ssl.SSLException;

/** Makes the extension's requests, one at a time, each on a connection of its own. */
public final class SwitchClient {
  private static final int TIMEOUT_MILLIS = 15_000;
  private static final int XID = 0xb100;
  private static final int VENDOR_HEADER_BYTES = 16;
  private static final int MAX_REPLY_BYTES = 64 << 20;

  private final Endpoint endpoint;
  private final TlsFiles tls;

  /** A client of the switch that listens there; {@code tls} may be null unless it is secure. */
  public SwitchClient(Endpoint endpoint, TlsFiles tls) {
    TlsFiles.requireFor(endpoint, tls);
    this.endpoint = endpoint;
    this.tls = tls;
  }

  /** The state of each table in use. */
  public List<TableReport> reports() throws IOException {
    return Extension.decodeReports(ask(Extension.REPORT, new byte[0]));
  }

  /** The way that a packet would take, given as one of the requests of {@link Trace}. */
  public List<Trace.Step> trace(byte[] request) throws IOException {
    return Trace.decodeSteps(ask(Trace.TYPE, request));
  }

  /** Makes an interface a port, and returns its number; 0 asks for the lowest that is free. */
  public int addPort(String name, int number) throws IOException {
    byte[] text = name.getBytes(UTF_8);
    ByteBuffer body = ByteBuffer.allocate(Integer.BYTES + text.length).putInt(number).put(text);
    return askLocal(LocalRequests.ADD_PORT, body.array());
  }

  /** Takes an interface from the switch, and returns the number that it had. */
  public int removePort(String name) throws IOException {
    return askLocal(LocalRequests.REMOVE_PORT, name.getBytes(UTF_8));
  }

  private int askLocal(int type, byte[] body) throws IOException {
    ByteBuffer answer = ByteBuffer.wrap(ask(type, body));
    int number = answer.getInt();
    if (number == LocalRequests.FAILED) {
      throw new InputException(UTF_8.decode(answer).toString());
    }
    return number;
  }

  private byte[] ask(int type, byte[] body) throws IOException {
    int length = Wire.HEADER_BYTES + VENDOR_HEADER_BYTES + body.length;
    if (length > Wire.MAX_MESSAGE_BYTES) {
      throw new InputException(body.length + " bytes do not fit in an OpenFlow message");
    }
    ByteBuffer out = ByteBuffer.allocate(Wire.HEADER_BYTES + length);
    putHeader(out, MessageType.HELLO, Wire.HEADER_BYTES, 0);
    putHeader(out, MessageType.MULTIPART_REQUEST, length, XID);
    out.putLong((long) Multipart.EXPERIMENTER << 48).putInt(Extension.EXPERIMENTER_ID).putInt(type);
    try (Socket socket = newSocket()) {
      socket.connect(new InetSocketAddress(endpoint.host(), endpoint.port()), TIMEOUT_MILLIS);
      socket.setSoTimeout(TIMEOUT_MILLIS);
      socket.getOutputStream().write(out.put(body).array());
      return readReply(new DataInputStream(new BufferedInputStream(socket.getInputStream())));
    } catch (SocketException
        | SocketTimeoutException
        | UnknownHostException
        | EOFException
        | SSLException e) {
      String why = e instanceof EOFException ? "the connection was closed" : Log.reason(e);
      throw new IOException(
          "no answer from %s (%s); is a switch there, started with --listen?"
              .formatted(endpoint, why),
          e);
    }
  }

  private Socket newSocket() throws IOException {
    return endpoint.secure()
        ? ((JdkSslContext) tls.context(true)).context().getSocketFactory().createSocket()
        : new Socket();
  }

  private static void putHeader(ByteBuffer out, int type, int length, int xid) {
    out.put((byte) Wire.VERSION).put((byte) type).putShort((short) length).putInt(xid);
  }

  private byte[] readReply(DataInputStream in) throws IOException {
    ByteArrayOutputStream reply = new ByteArrayOutputStream();
    boolean greeted = false;
    while (reply.size() < MAX_REPLY_BYTES) {
      int type = in.readUnsignedShort() & 0xff;
      int length = in.readUnsignedShort() - Wire.HEADER_BYTES;
      int xid = in.readInt();
      if (length < 0 || (!greeted && type != MessageType.HELLO)) {
        break;
      }
      greeted = true;
      ByteBuffer body = ByteBuffer.allocate(length);
      in.readFully(body.array());
      if (type == MessageType.ERROR && length >= 4) {
        throw new IOException(
            "%s refused the request with error type %d, code %d; is it a Bloomgate switch?"
                .formatted(endpoint, body.getShort(0), body.getShort(2)));
      } else if (type == MessageType.MULTIPART_REPLY
          && xid == XID
          && length >= VENDOR_HEADER_BYTES) {
        reply.write(body.array(), VENDOR_HEADER_BYTES, length - VENDOR_HEADER_BYTES);
        if ((body.getShort(2) & Multipart.MORE) == 0) {
          return reply.toByteArray();
        }
      }
    }
    throw new IOException(endpoint + " does not answer as an OpenFlow switch would");
  }
}
