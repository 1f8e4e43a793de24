package io.bloomgate.controller.openflow;

import java.util.function.UnaryOperator;
import org.opendaylight.mdsal.singleton.api.ClusterSingletonServiceProvider;
import org.opendaylight.openflowplugin.api.openflow.mastership.MastershipChangeServiceManager;

/** The way by which OpenFlowPlugin puts this node in the running for each switch that connects. */
public record PluginElections(MastershipChangeServiceManager mastership) {
  private static final String FIELD = "singletonServiceProvider";

  /**
   * Gives the plugin another in place of the one that it has. It does nothing until the plugin
   * runs.
   */
  public void replace(UnaryOperator<ClusterSingletonServiceProvider> change) {
    Object chains = PrivateFields.get(mastership, "masterChecker");
    if (chains != null) {
      PrivateFields.set(
          chains,
          FIELD,
          change.apply((ClusterSingletonServiceProvider) PrivateFields.get(chains, FIELD)));
    }
  }
}
