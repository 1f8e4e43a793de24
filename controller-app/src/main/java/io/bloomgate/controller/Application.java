package io.bloomgate.controller;

import io.bloomgate.controller.disk.StateDisk;
import io.bloomgate.controller.openflow.Election;
import io.bloomgate.controller.openflow.PluginListener;
import io.bloomgate.controller.openflow.Sessions;
import io.bloomgate.controller.policy.Confirmation;
import io.bloomgate.controller.policy.PolicyEditor;
import io.bloomgate.controller.policy.StoredPolicy;
import io.bloomgate.controller.store.CheckedContainer;
import io.bloomgate.controller.store.PolicyNodes;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.controller.store.PolicyWriter;
import io.bloomgate.controller.store.SettingsReader;
import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.controller.store.StatisticsWriter;
import io.bloomgate.controller.store.StoredSettings;
import io.bloomgate.core.Controller;
import io.bloomgate.core.Inspection;
import io.bloomgate.core.Trace;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.RuleText;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongFunction;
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
  private static final long RECOUNT_POLL_MILLIS = 20;
  private static final int TICKS_PER_SNAPSHOT = 4;

  private final ControlLoop loop = new ControlLoop();
  private final Sessions sessions = new Sessions(loop);
  private final Election election;
  private final StatisticsWriter statistics;
  private final StoredPolicy stored;
  private final PolicyEditor editor;
  private final CheckedContainer policyContainer;
  private final CheckedContainer settingsContainer;
  private final PluginListener plugin;

  // Only the loop's thread writes the rest.
  private volatile Snapshot snapshot = new Snapshot("", 0, 0, "", "", List.of());
  private volatile Duration lastChange = Duration.ZERO;
  private StoredPolicy.Version inForce = StoredPolicy.Version.unread();
  private boolean unconfirmed;
  private boolean settingsKnown;
  private long ticks;

  @Activate
  public Application(
      BundleContext context,
      @Reference DataBroker broker,
      @Reference DOMDataBroker domBroker,
      @Reference MastershipChangeServiceManager mastership,
      @Reference PolicyReader policyReader,
      @Reference Election election) {
    this.election = election;
    statistics = new StatisticsWriter(broker, election::isActive);
    Controller controller = new Controller(new SecureRandom().nextLong());
    controller.policyChanged(inForce.pins());
    Path folder = Path.of(context.getProperty("karaf.data"), "bloomgate");
    stored =
        new StoredPolicy(
            policyReader, folder, version -> loop.post(running -> enforce(running, version)));
    editor =
        new PolicyEditor(
            stored,
            policyReader,
            new PolicyWriter(domBroker),
            new Confirmation(broker, election::isActive));
    settingsContainer =
        new CheckedContainer(
            domBroker,
            SettingsReader.CONTAINER,
            new StoredSettings(settings -> loop.post(running -> choose(running, settings))));
    policyContainer = new CheckedContainer(domBroker, PolicyNodes.CONTAINER, stored);
    plugin = new PluginListener(sessions, mastership);
    loop.start(controller, this::afterTick);
  }

  @Deactivate
  void stop() {
    try {
      recount(LAST_RECOUNT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (InputException busyOrStandingBy) {
      // What was counted until the last audit is saved all the same.
    }
    plugin.close();
    policyContainer.close();
    settingsContainer.close();
    loop.close();
    stored.close();
    statistics.close();
  }

  /** The state of a fraction of a second ago. */
  public Snapshot snapshot() {
    return snapshot;
  }

  /** The latest version, which may be a moment ahead of the switches. */
  public PolicyInForce policy() {
    return stored.latest().policy();
  }

  /** How long the last change of the policy kept the controller's thread from its packets. */
  public Duration lastChange() {
    return lastChange;
  }

  public StoredPolicy stored() {
    return stored;
  }

  public PolicyEditor editor() {
    return editor;
  }

  /** False at a node of a cluster that stands by. */
  public boolean isActive() {
    return election.isActive();
  }

  /** Reads the switches' counters into the rules' counts, and returns those that did not answer. */
  public List<String> recount() throws InterruptedException {
    return recount(LONGEST_RECOUNT);
  }

  private List<String> recount(Duration patience) throws InterruptedException {
    long deadline = System.nanoTime() + patience.toNanos();
    long asked = askActive(Controller::now);
    while (true) {
      List<Long> behind = loop.ask(controller -> controller.notCountedUpTo(asked));
      if (behind.isEmpty() || System.nanoTime() - deadline > 0) {
        return behind.stream().map(Long::toUnsignedString).toList();
      }
      Thread.sleep(RECOUNT_POLL_MILLIS);
    }
  }

  /**
   * Looks at a switch, on the controller's thread.
   *
   * @throws InputException if there is no such switch, or the controller is too busy to answer
   */
  public <T> T inspect(String switchId, Function<Inspection, T> look) {
    long id = parseSwitchId(switchId);
    return askActive(controller -> controller.inspect(id).map(look))
        .orElseThrow(
            () ->
                new InputException(
                    "switch " + switchId + " is not connected, or not yet taken over"));
  }

  /** Looks at the known hosts, as {@link #inspect} does at a switch. */
  public <T> T inspectHosts(Function<Hosts, T> look) {
    return askActive(controller -> look.apply(controller.hosts()));
  }

  private <T> T askActive(Function<Controller, T> question) {
    if (!election.isActive()) {
      throw new InputException("this node stands by; ask the active-node of the statistics");
    }
    return loop.ask(question);
  }

  /** What a switch calls its ports, by their numbers. */
  public Map<Integer, String> portNames(long switchId) {
    return sessions.portNames(switchId);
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

  private void enforce(Controller controller, StoredPolicy.Version version) {
    long began = System.nanoTime();
    inForce = version;
    unconfirmed = true;
    // The version shows first: a client that waits for it must not see the last one as the latest.
    publish(controller);
    controller.policyChanged(version.pins());
    lastChange = Duration.ofNanos(System.nanoTime() - began);
    serveOnceBothAreKnown();
  }

  private void choose(Controller controller, LongFunction<SwitchSettings> settings) {
    settingsKnown = true;
    controller.settingsChanged(settings);
    serveOnceBothAreKnown();
  }

  private void serveOnceBothAreKnown() {
    if (settingsKnown && inForce.policy().version() > 0) {
      sessions.startServing();
    }
  }

  private void afterTick(Controller controller) {
    long version = inForce.policy().version();
    // An edit waits for the statistics to show it, so they show it at once.
    boolean confirmed = unconfirmed && controller.isInForceEverywhere(version);
    unconfirmed &= !confirmed;
    if ((++ticks % TICKS_PER_SNAPSHOT == 0 || confirmed) && version > 0) {
      publish(controller);
    }
  }

  private void publish(Controller controller) {
    List<Snapshot.Switch> switches =
        controller.status().stream()
            .map(status -> new Snapshot.Switch(status, sessions.droppedPunts(status.switchId())))
            .toList();
    snapshot =
        new Snapshot(
            election.node(),
            inForce.policy().version(),
            inForce.policy().rules().size(),
            inForce.error(),
            StateDisk.HERE.complaint(),
            switches);
    statistics.write(snapshot);
  }
}
