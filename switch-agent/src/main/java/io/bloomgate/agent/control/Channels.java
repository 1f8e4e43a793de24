package io.bloomgate.agent.control;

import io.bloomgate.rules.InputException;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/** Opens the sockets of the control channel: listeners, and connections that are kept up. */
public final class Channels {
  /** One arena of 512 KiB chunks, as there is one thread and a host may run dozens of switches. */
  private static final ByteBufAllocator BUFFERS =
      new PooledByteBufAllocator(true, 1, 1, 8192, 6, 0, 0, false);

  private static final int CONNECT_TIMEOUT_MILLIS = 3_000;
  private static final int FILE_TYPE = 0xf000;
  private static final int SOCKET_FILE = 0xc000;

  private final EventLoop loop;
  private final Connections connections;
  private final RequestHandler handler;
  private final TlsFiles tls;

  /** Sockets served by the control thread; {@code tls} may be null if none is secure. */
  public Channels(EventLoop loop, Connections connections, RequestHandler handler, TlsFiles tls) {
    this.loop = loop;
    this.connections = connections;
    this.handler = handler;
    this.tls = tls;
  }

  /** Starts to listen, and returns where. Not for the control thread, which it waits for. */
  public Endpoint listen(Endpoint endpoint) throws IOException {
    ServerBootstrap server =
        new ServerBootstrap().group(loop).childHandler(new Initializer(endpoint, false));
    if (endpoint.port() == Endpoint.UNIX) {
      UnixDomainSocketAddress file = UnixDomainSocketAddress.of(endpoint.host());
      removeIfAbandoned(file, endpoint);
      bind(server.channelFactory(NioServerDomainSocketChannel::new), file, endpoint);
      file.getPath().toFile().deleteOnExit();
      return endpoint;
    }
    InetSocketAddress address = new InetSocketAddress(endpoint.host(), endpoint.port());
    if (address.isUnresolved()) {
      throw new InputException("cannot listen on " + endpoint + ", as the name is unknown");
    }
    server.channelFactory(NioServerSocketChannel::new).option(ChannelOption.SO_REUSEADDR, true);
    int port = ((InetSocketAddress) bind(server, address, endpoint).localAddress()).getPort();
    return new Endpoint(endpoint.host(), port, endpoint.secure());
  }

  private static Channel bind(ServerBootstrap server, SocketAddress address, Endpoint endpoint)
      throws IOException {
    ChannelFuture bound = server.bind(address).awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw new IOException(
          "cannot listen on %s (%s); stop what uses it, or give --listen another port or address"
              .formatted(endpoint, Log.reason(bound.cause())),
          bound.cause());
    }
    return bound.channel();
  }

  /** A switch that was killed leaves its socket behind. Any other file stays, and binding fails. */
  private static void removeIfAbandoned(UnixDomainSocketAddress address, Endpoint endpoint)
      throws IOException {
    Path file = address.getPath();
    if (!Files.isDirectory(file.toAbsolutePath().getParent())) {
      throw new InputException("cannot listen on " + endpoint + ", as its folder does not exist");
    }
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
        && ((int) Files.getAttribute(file, "unix:mode", LinkOption.NOFOLLOW_LINKS) & FILE_TYPE)
            == SOCKET_FILE) {
      try {
        java.nio.channels.SocketChannel.open(address).close();
      } catch (ConnectException nobodyListens) {
        Files.delete(file);
      }
    }
  }

  /** What keeps a connection to a controller up, once it is run. */
  public Runnable dialler(Endpoint endpoint) {
    Bootstrap bootstrap =
        new Bootstrap()
            .group(loop)
            .channelFactory(NioSocketChannel::new)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
            .handler(new Initializer(endpoint, true));
    return new Dialler(endpoint, bootstrap, loop, connections.log());
  }

  private final class Initializer extends ChannelInitializer<Channel> {
    private final Endpoint endpoint;
    private final boolean connecting;
    private final SslContext context;

    Initializer(Endpoint endpoint, boolean connecting) {
      TlsFiles.requireFor(endpoint, tls);
      this.endpoint = endpoint;
      this.connecting = connecting;
      context = endpoint.secure() ? tls.context(connecting) : null;
    }

    @Override
    protected void initChannel(Channel channel) {
      channel.config().setAllocator(BUFFERS).setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
      if (channel instanceof SocketChannel tcp) {
        tcp.config().setTcpNoDelay(true);
      }
      if (context != null) {
        channel.pipeline().addLast(context.newHandler(BUFFERS));
      }
      String name = connecting ? "controller " + endpoint : "client " + peerOf(channel);
      channel
          .pipeline()
          .addLast(new Framer(), new Connection(name, connecting, channel, connections, handler));
    }

    private static String peerOf(Channel channel) {
      return channel.remoteAddress() instanceof InetSocketAddress peer
          ? peer.getHostString() + ":" + peer.getPort()
          : "on the Unix socket";
    }
  }
}
