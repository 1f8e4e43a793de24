package io.bloomgate.controller.web;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works round a race in AAA 0.21.2. If its encryption service hears of its settings before its
 * constructor has ended, it takes itself for stopped. It then never starts, and nor do logins and
 * REST. So this starts it afresh, ever more seldom, until it is there.
 */
@Component(immediate = true, service = LoginWatch.class)
public final class LoginWatch {
  private static final Logger LOG = LoggerFactory.getLogger(LoginWatch.class);
  private static final String SERVICE = "org.opendaylight.aaa.encrypt.AAAEncryptionService";
  private static final String STARTER =
      "org.opendaylight.aaa.encrypt.impl.OSGiEncryptionServiceConfigurator";
  private static final long FIRST_WAIT_SECONDS = 10;

  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().name("bloomgate-logins").daemon().factory());
  private final BundleContext context;
  private final ServiceComponentRuntime components;

  /** The race is run again whenever the broker comes, and so this too starts with it. */
  @Activate
  public LoginWatch(
      BundleContext context,
      @Reference ServiceComponentRuntime components,
      @Reference DataBroker broker) {
    this.context = context;
    this.components = components;
    lookAfter(FIRST_WAIT_SECONDS);
  }

  @Deactivate
  void stop() {
    thread.shutdownNow();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a look.
  private void lookAfter(long seconds) {
    thread.schedule(() -> look(seconds), seconds, TimeUnit.SECONDS);
  }

  private void look(long waited) {
    if (context.getServiceReference(SERVICE) != null) {
      return;
    }
    for (ComponentDescriptionDTO component : components.getComponentDescriptionDTOs()) {
      if (component.name.equals(STARTER)) {
        LOG.warn("The encryption service, which logins need, is not there; it is started again");
        components
            .disableComponent(component)
            .then(stopped -> components.enableComponent(component));
        lookAfter(2 * waited);
      }
    }
  }
}
