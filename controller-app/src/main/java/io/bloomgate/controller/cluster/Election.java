package io.bloomgate.controller.cluster;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import io.bloomgate.controller.disk.StateDisk;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.opendaylight.mdsal.singleton.api.ClusterSingletonService;
import org.opendaylight.mdsal.singleton.api.ClusterSingletonServiceProvider;
import org.opendaylight.mdsal.singleton.api.ServiceGroupIdentifier;
import org.opendaylight.openflowjava.protocol.spi.connection.SwitchConnectionProvider;
import org.opendaylight.openflowjava.protocol.spi.connection.SwitchConnectionProviderFactory;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.inet.types.rev130715.IetfInetUtil;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflow.config.rev140630.KeystoreType;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflow.config.rev140630.PathType;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflow.config.rev140630.TransportProtocol;
import org.opendaylight.yang.gen.v1.urn.opendaylight.params.xml.ns.yang.openflow._switch.connection.config.rev160506.SwitchConnectionConfig;
import org.opendaylight.yang.gen.v1.urn.opendaylight.params.xml.ns.yang.openflow._switch.connection.config.rev160506.SwitchConnectionConfigBuilder;
import org.opendaylight.yang.gen.v1.urn.opendaylight.params.xml.ns.yang.openflow._switch.connection.config.rev160506._switch.connection.config.TlsBuilder;
import org.opendaylight.yangtools.concepts.Registration;
import org.opendaylight.yangtools.yang.common.Uint16;
import org.opendaylight.yangtools.yang.common.Uint32;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * In a cluster, knows whether this is the node that OpenDaylight has elected, and keeps the
 * OpenFlow port open for as long as this node is with a majority and fit to serve.
 *
 * <p>The start script sets the properties that are read here. In an OpenDaylight that was started
 * otherwise, OpenFlowPlugin opens its ports by itself.
 */
@Component(service = Election.class)
public final class Election {
  private static final Logger LOG = LoggerFactory.getLogger(Election.class);

  private static final int IDLE_MILLIS = 15_000;
  private static final int HANDSHAKE_QUEUE_SIZE = 1024;
  private static final int LOOKS_OUT_OF_THE_RUNNING = 20;
  private static final String STORE_PASSWORD = "bloomgate";

  private final BundleContext context;
  private final SwitchConnectionProviderFactory listeners;
  private final String node;
  private final ClusterSingletonServiceProvider cluster;
  private final Quorum quorum;
  private volatile Registration candidacy = () -> {};
  private volatile BooleanSupplier isFit = () -> false;
  private volatile Runnable opened = () -> {};
  private volatile boolean elected;
  private boolean stoodDownForDisk;
  private int looksUntilCandidacy;
  private volatile ServiceRegistration<SwitchConnectionProvider> listener;

  @Activate
  public Election(
      BundleContext context,
      @Reference SwitchConnectionProviderFactory listeners,
      @Reference ClusterSingletonServiceProvider cluster,
      @Reference Quorum quorum) {
    this.cluster = cluster;
    this.quorum = quorum;
    this.context = context;
    this.listeners = listeners;
    node = Objects.requireNonNullElse(context.getProperty("bloomgate.node"), "");
    if (!node.isEmpty()) {
      candidacy = cluster.registerClusterSingletonService(new Leadership());
      quorum.setWatcher(this::look);
    }
  }

  /** Where this node of a cluster serves REST; empty for a lone controller. */
  public String node() {
    return node;
  }

  public boolean isElected() {
    return elected && quorum.isHeld();
  }

  /** Sets when the port may be open. It is shut until this is called. */
  public void listenWhile(BooleanSupplier fit, Runnable onOpening) {
    opened = onOpening;
    isFit = fit;
  }

  @Deactivate
  void stop() {
    quorum.setWatcher(() -> {});
    candidacy.close();
    isFit = () -> false;
    openOrClose();
  }

  /** A node whose journal waits for room hears of no new policy, so it lets another lead. */
  private void look() {
    openOrClose();
    if (looksUntilCandidacy > 0 && --looksUntilCandidacy == 0) {
      candidacy = cluster.registerClusterSingletonService(new Leadership());
    }
    if (StateDisk.HERE.complaint().isEmpty()) {
      stoodDownForDisk = false;
    } else if (isElected() && !stoodDownForDisk && looksUntilCandidacy == 0) {
      // Only once, or nobody would lead while every disk is full.
      LOG.warn("This node stands down: {}", StateDisk.HERE.complaint());
      stoodDownForDisk = true;
      looksUntilCandidacy = LOOKS_OUT_OF_THE_RUNNING;
      candidacy.close();
    }
  }

  /** OpenFlowPlugin starts each listener that is offered as a service, and stops it as it goes. */
  private synchronized void openOrClose() {
    boolean serves =
        context.getProperty("bloomgate.openflow.port") != null
            && quorum.isHeld()
            && isFit.getAsBoolean();
    var open = listener;
    if (serves && open == null) {
      LOG.info("This node now takes switches");
      SwitchConnectionProvider made = listeners.newInstance(listenerSettings());
      listener = context.registerService(SwitchConnectionProvider.class, made, null);
      opened.run();
    } else if (!serves && open != null) {
      LOG.info("This node no longer takes switches");
      listener = null;
      open.unregister();
    }
  }

  private SwitchConnectionConfig listenerSettings() {
    boolean secure = Boolean.parseBoolean(context.getProperty("bloomgate.tls"));
    return new SwitchConnectionConfigBuilder()
        .setInstanceName("bloomgate")
        .setAddress(IetfInetUtil.ipAddressFor(context.getProperty("bloomgate.bind")))
        .setPort(Uint16.valueOf(context.getProperty("bloomgate.openflow.port")))
        .setSwitchIdleTimeout(Uint32.valueOf(IDLE_MILLIS))
        .setChannelOutboundQueueSize(Uint16.valueOf(HANDSHAKE_QUEUE_SIZE))
        .setUseBarrier(true)
        .setGroupAddModEnabled(false)
        .setTransportProtocol(secure ? TransportProtocol.TLS : TransportProtocol.TCP)
        .setTls(
            new TlsBuilder()
                .setKeystore("data/keystore.p12")
                .setKeystoreType(KeystoreType.PKCS12)
                .setKeystorePathType(PathType.PATH)
                .setKeystorePassword(STORE_PASSWORD)
                .setCertificatePassword(STORE_PASSWORD)
                .setTruststore("data/truststore.p12")
                .setTruststoreType(KeystoreType.PKCS12)
                .setTruststorePathType(PathType.PATH)
                .setTruststorePassword(STORE_PASSWORD)
                .build())
        .build();
  }

  private final class Leadership implements ClusterSingletonService {
    @Override
    public ServiceGroupIdentifier getIdentifier() {
      return new ServiceGroupIdentifier("bloomgate");
    }

    @Override
    public void instantiateServiceInstance() {
      LOG.info("This node is elected");
      elected = true;
    }

    @Override
    public ListenableFuture<?> closeServiceInstance() {
      elected = false;
      return Futures.immediateVoidFuture();
    }
  }
}
