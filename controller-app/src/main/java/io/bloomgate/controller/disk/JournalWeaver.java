package io.bloomgate.controller.disk;

import java.io.IOException;
import javassist.CannotCompileException;
import javassist.NotFoundException;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.hooks.weaving.WeavingHook;
import org.osgi.framework.hooks.weaving.WovenClass;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies {@link JournalPatches} as the classes load. The feature starts this bundle before the
 * datastore's for that.
 */
public final class JournalWeaver implements BundleActivator, WeavingHook {
  private static final Logger LOG = LoggerFactory.getLogger(JournalWeaver.class);

  @Override
  public void start(BundleContext context) {
    context.registerService(WeavingHook.class, this, null);
  }

  @Override
  public void stop(BundleContext context) {}

  @Override
  public void weave(WovenClass woven) {
    String name = woven.getClassName();
    if (!name.startsWith("org.opendaylight.") || !name.contains(".raft.")) {
      return;
    }
    try {
      byte[] patched =
          JournalPatches.apply(name, woven.getBytes(), woven.getBundleWiring().getClassLoader());
      if (patched != null) {
        woven.setBytes(patched);
        LOG.info("Patched {}", name);
      }
    } catch (IOException | CannotCompileException | NotFoundException e) {
      LOG.error("{} is not that of controller 11.0.2, and stays as it is", name, e);
    }
  }
}
