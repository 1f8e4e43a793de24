package io.bloomgate.controller;

import io.bloomgate.controller.disk.StateDisk;
import io.bloomgate.controller.openflow.Election;
import io.bloomgate.controller.openflow.PluginListener;
import io.bloomgate.controller.openflow.Sessions;
import io.bloomgate.controller.store.CheckedContainer;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.controller.store.SettingsReader;
import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.controller.store.StatisticsWriter;
import io.bloomgate.core.Controller;
import io.bloomgate.core.Inspection;
import io.bloomgate.core.Trace;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.text.RuleText;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.opendaylight.mdsal.dom.api.DOMDataBroker;
import org.opendaylight.openflowplugin.api.openflow.mastership.MastershipChangeServiceManager;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Joins the datastore, the controller and OpenFlowPlugin for as long as the bundle runs. */
@Component(immediate = true, service = Application.class)
public final class Application {
  private static final Policy DROP_ALL = new Policy(List.of(), List.of());
  private static final int TICKS_PER_SNAPSHOT = 4;

  private final ControlLoop loop = new ControlLoop();
  private final Sessions sessions = new Sessions(loop);
  private final Election election;
  private final StatisticsWriter statistics;
  private final CheckedContainer<Policy> storedPolicy;
  private final CheckedContainer<LongFunction<SwitchSettings>> storedSettings;
  private final PluginListener plugin;

  // Only the loop's thread writes the rest. Until the stored policy is read, nothing may pass.
  private volatile Policy policy = DROP_ALL;
  private volatile Snapshot snapshot = new Snapshot("", 0, 0, "", "", List.of());
  private long policyVersion;
  private String policyError = "";
  private boolean settingsKnown;
  private long ticks;

  @Activate
  public Application(
      @Reference DataBroker broker,
      @Reference DOMDataBroker domBroker,
      @Reference MastershipChangeServiceManager mastership,
      @Reference PolicyReader policyReader,
      @Reference Election election) {
    this.election = election;
    statistics = new StatisticsWriter(broker, election::isActive);
    Controller controller = new Controller(new SecureRandom().nextLong());
    controller.policyChanged(policy, policyVersion);
    storedSettings =
        new CheckedContainer<>(
            domBroker,
            SettingsReader.CONTAINER,
            SettingsReader::read,
            stored -> loop.post(running -> choose(running, stored)),
            // They may have said to leave a switch alone, so none is taken over until they are
            // mended.
            error -> {});
    storedPolicy =
        new CheckedContainer<>(
            domBroker,
            PolicyReader.CONTAINER,
            policyReader::read,
            stored -> loop.post(running -> enforce(running, stored, "")),
            error -> loop.post(running -> enforce(running, DROP_ALL, error)));
    plugin = new PluginListener(sessions, mastership);
    loop.start(controller, this::afterTick);
  }

  @Deactivate
  void stop() {
    plugin.close();
    storedPolicy.close();
    storedSettings.close();
    loop.close();
    statistics.close();
  }

  /** The state of a fraction of a second ago. */
  public Snapshot snapshot() {
    return snapshot;
  }

  public Policy policy() {
    return policy;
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

  private void enforce(Controller controller, Policy replacement, String error) {
    policy = replacement;
    policyError = error;
    policyVersion++;
    // The version shows first: a client that waits for it must not see the last one as the latest.
    publish(controller);
    controller.policyChanged(policy, policyVersion);
    serveOnceBothAreKnown();
  }

  private void choose(Controller controller, LongFunction<SwitchSettings> settings) {
    settingsKnown = true;
    controller.settingsChanged(settings);
    serveOnceBothAreKnown();
  }

  private void serveOnceBothAreKnown() {
    if (settingsKnown && policyVersion > 0) {
      sessions.startServing();
    }
  }

  private void afterTick(Controller controller) {
    if (++ticks % TICKS_PER_SNAPSHOT == 0 && policyVersion > 0) {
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
            policyVersion,
            policy.rules().size(),
            policyError,
            StateDisk.HERE.complaint(),
            switches);
    statistics.write(snapshot);
  }
}
