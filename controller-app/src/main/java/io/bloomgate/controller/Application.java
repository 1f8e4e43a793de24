package io.bloomgate.controller;

import io.bloomgate.controller.cluster.ClusterNode;
import io.bloomgate.controller.cluster.Election;
import io.bloomgate.controller.disk.StateDisk;
import io.bloomgate.controller.lanes.Lanes;
import io.bloomgate.controller.openflow.PluginElections;
import io.bloomgate.controller.openflow.PluginListener;
import io.bloomgate.controller.policy.Confirmation;
import io.bloomgate.controller.policy.PolicyEditor;
import io.bloomgate.controller.policy.StoredPolicy;
import io.bloomgate.controller.store.CheckedContainer;
import io.bloomgate.controller.store.PolicyNodes;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.controller.store.PolicyWriter;
import io.bloomgate.controller.store.SettingsReader;
import io.bloomgate.controller.store.SharedStatistics;
import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.controller.store.StatisticsWriter;
import io.bloomgate.controller.store.StoredSettings;
import io.bloomgate.core.Inspection;
import io.bloomgate.core.Peers;
import io.bloomgate.core.Trace;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.Words;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.opendaylight.mdsal.dom.api.DOMDataBroker;
import org.opendaylight.openflowplugin.api.openflow.mastership.MastershipChangeServiceManager;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Joins the datastore, the controller and OpenFlowPlugin for as long as the bundle runs. */
@Component(immediate = true, service = Application.class)
public final class Application {
  private static final Duration LONGEST_RECOUNT = Duration.ofSeconds(10);
  private static final Duration LAST_RECOUNT = Duration.ofSeconds(1);
  private static final int MOST_THREADS_UNASKED = 8;
  private static final int MOST_THREADS = 128;

  private final Lanes lanes = new Lanes();
  private final Election election;
  private final StatisticsWriter statistics;
  private final StoredPolicy stored;
  private final PolicyEditor editor;
  private final CheckedContainer policyContainer;
  private final CheckedContainer settingsContainer;
  private final PluginListener plugin;

  /** Empty for a lone controller. */
  private final Optional<ClusterNode> cluster;

  @Activate
  public Application(
      BundleContext context,
      @Reference DataBroker broker,
      @Reference DOMDataBroker domBroker,
      @Reference MastershipChangeServiceManager mastership,
      @Reference PolicyReader policyReader,
      @Reference Election election) {
    this.election = election;
    stored =
        new StoredPolicy(
            policyReader, Path.of(context.getProperty("karaf.data"), "bloomgate"), this::enforce);
    cluster =
        Optional.of(election.node())
            .filter(node -> !node.isEmpty())
            .map(
                node ->
                    new ClusterNode(
                        node,
                        domBroker,
                        lanes,
                        stored,
                        new PluginElections(mastership),
                        election::isElected));
    statistics =
        new StatisticsWriter(
            this::snapshot,
            cluster
                .<StatisticsWriter.Store>map(
                    node -> new SharedStatistics(broker, domBroker, node::leads, node::isServed))
                .orElseGet(() -> StatisticsWriter.whole(broker)));
    Confirmation confirmation =
        new Confirmation(
            broker,
            () -> cluster.map(ClusterNode::nextVersionOf).orElse(LongUnaryOperator.identity()));
    editor = new PolicyEditor(stored, policyReader, new PolicyWriter(domBroker), confirmation);

    lanes.start(
        threadsOf(context), cluster.<Peers>map(node -> node).orElse(lanes), statistics::soon);
    lanes.planFloods(cluster.isEmpty());
    settingsContainer =
        new CheckedContainer(
            domBroker, SettingsReader.CONTAINER, new StoredSettings(lanes::choose));
    policyContainer = new CheckedContainer(domBroker, PolicyNodes.CONTAINER, stored);
    plugin = new PluginListener(lanes::sessionsOf, mastership);
    cluster.ifPresent(node -> node.start(statistics::soon));
    cluster.ifPresent(
        node ->
            election.listenWhile(
                () -> node.mayServe() && policy().version() > 0, node::steerElections));
  }

  @Deactivate
  void stop() {
    try {
      lanes.recount(LAST_RECOUNT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (InputException tooBusy) {
      // What was counted until the last audit is saved all the same.
    }
    election.listenWhile(() -> false, () -> {});
    plugin.close();
    cluster.ifPresent(ClusterNode::close);
    policyContainer.close();
    settingsContainer.close();
    lanes.close();
    stored.close();
    statistics.close();
  }

  /** This node's state of a fraction of a second ago. */
  public Snapshot snapshot() {
    StoredPolicy.Version latest = stored.latest();
    Map<Long, Long> versions = new HashMap<>();
    List<Snapshot.Switch> switches =
        lanes.switches().stream()
            .map(
                served ->
                    served.atVersion(
                        versions.computeIfAbsent(served.status().policyVersion(), this::numberOf)))
            .toList();
    return new Snapshot(
        election.node(),
        numberOf(latest.policy().version()),
        latest.policy().rules().size(),
        latest.error(),
        StateDisk.HERE.complaint(),
        switches);
  }

  /** The latest version, which may be a moment ahead of the switches. */
  public PolicyInForce policy() {
    return stored.latest().policy();
  }

  /** The number that users know one of this node's versions by, which is the same at every node. */
  public long numberOf(long ownVersion) {
    return cluster.map(node -> node.versionOf(ownVersion)).orElse(ownVersion);
  }

  /** How long the last change of the policy kept a control thread from its packets. */
  public Duration lastChange() {
    return lanes.lastChange();
  }

  public StoredPolicy stored() {
    return stored;
  }

  public PolicyEditor editor() {
    return editor;
  }

  public Optional<ClusterNode> cluster() {
    return cluster;
  }

  /** Reads the switches' counters into the rules' counts, and returns those that did not answer. */
  public List<String> recount() throws InterruptedException {
    return cluster.isPresent() ? cluster.get().recount() : lanes.recount(LONGEST_RECOUNT);
  }

  /**
   * Looks at one of this node's switches, on its thread.
   *
   * @throws InputException if there is no such switch, or the controller is too busy to answer
   */
  public <T> T inspect(String switchId, Function<Inspection, T> look) {
    long id = parseSwitchId(switchId);
    String why =
        cluster
            .flatMap(node -> node.otherOwnerOf(id))
            .map(node -> "is served by node " + node)
            .orElse("is not connected, or not yet taken over");
    return lanes
        .ask(id, controller -> controller.inspect(id).map(look))
        .orElseThrow(() -> new InputException("switch " + switchId + " " + why));
  }

  /** Looks at the known hosts, which every thread of every node has. */
  public <T> T inspectHosts(Function<Hosts, T> look) {
    return lanes.ask(0, controller -> look.apply(controller.hosts()));
  }

  /** What a switch calls its ports, by their numbers. */
  public Map<Integer, String> portNames(long switchId) {
    return cluster
        .filter(node -> node.otherOwnerOf(switchId).isPresent())
        .map(node -> node.portNames(switchId))
        .orElseGet(() -> lanes.portNames(switchId));
  }

  /** See {@link Inspection#trace}. */
  public Trace trace(String switchId, String packet) {
    long[] key = RuleText.parsePacket(packet);
    return inspect(switchId, inspection -> inspection.trace(key));
  }

  public static long parseSwitchId(String text) {
    try {
      return Long.parseUnsignedLong(text);
    } catch (NumberFormatException e) {
      throw new InputException("a switch's id is a decimal number, not '" + text + "'", e);
    }
  }

  private void enforce(StoredPolicy.Version version) {
    cluster.ifPresent(node -> node.saw(version.policy().version(), version.digest()));
    lanes.enforce(version.pins());
    statistics.soon();
  }

  private static int threadsOf(BundleContext context) {
    String asked = context.getProperty("bloomgate.threads");
    if (asked == null) {
      return Math.min(MOST_THREADS_UNASKED, Runtime.getRuntime().availableProcessors());
    }
    if (!asked.matches("[1-9]\\d{0,2}") || Integer.parseInt(asked) > MOST_THREADS) {
      throw new InputException(
          "bloomgate.threads is from 1 to " + MOST_THREADS + ", not " + Words.quote(asked));
    }
    return Integer.parseInt(asked);
  }
}
