package io.bloomgate.controller.patch;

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
 * Applies each {@link Patch} as its class loads. The feature starts this bundle before the
 * datastore's for that.
 */
public final class Weaver implements BundleActivator, WeavingHook {
  private static final Logger LOG = LoggerFactory.getLogger(Weaver.class);

  @Override
  public void start(BundleContext context) {
    // The hook hears of this bundle's classes too, so those that it asks must be loaded first.
    Patch.of("");
    context.registerService(WeavingHook.class, this, null);
  }

  @Override
  public void stop(BundleContext context) {}

  @Override
  public void weave(WovenClass woven) {
    String name = woven.getClassName();
    Patch patch = Patch.of(name);
    if (patch == null) {
      return;
    }
    try {
      woven.setBytes(patch.apply(woven.getBytes(), woven.getBundleWiring().getClassLoader()));
      LOG.info("Patched {}", name);
    } catch (IOException | CannotCompileException | NotFoundException e) {
      LOG.error("{} is not of the release that its patch is for, and stays as it is", name, e);
    }
  }
}
