package io.bloomgate.controller;

import io.bloomgate.controller.openflow.Codecs;
import org.opendaylight.openflowjava.protocol.spi.connection.SwitchConnectionProvider;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Gives our codecs to each of OpenFlowPlugin's listeners, present or later. */
@Component(immediate = true, service = CodecInstaller.class)
public final class CodecInstaller {
  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addListener(SwitchConnectionProvider listener) {
    Codecs.registerWith(listener);
  }

  void removeListener(SwitchConnectionProvider listener) {
    // The codecs go with the listener.
  }
}
