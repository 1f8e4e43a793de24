package io.bloomgate.controller.patch;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import com.google.common.util.concurrent.Uninterruptibles;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.opendaylight.mdsal.binding.api.DataListener;
import org.opendaylight.yang.gen.v1.config.aaa.authn.encrypt.service.config.rev240202.AaaEncryptServiceConfig;
import org.opendaylight.yangtools.concepts.Registration;
import org.osgi.service.component.ComponentFactory;

class EncryptionPatchTest {
  /** Once this fails, OpenDaylight has mended the fault and the patch can go. */
  @Test
  void theStockServiceNeverStartsIfItsSettingsComeEarly() throws ReflectiveOperationException {
    assertThat(servicesStartedBy(getClass().getClassLoader())).isZero();
  }

  @Test
  void thePatchedOneDoes() throws ReflectiveOperationException {
    var loader = new PatchingLoader(name -> name.startsWith("org.opendaylight.aaa.encrypt.impl"));
    assertThat(servicesStartedBy(loader)).isOne();
  }

  /** The settings arrive on another thread, before the registration has returned. */
  @SuppressWarnings("unchecked")
  private static int servicesStartedBy(ClassLoader loader) throws ReflectiveOperationException {
    Class<?> type = loader.loadClass(EncryptionPatch.CLASS);
    var generate = type.getDeclaredMethod("generateConfig", AaaEncryptServiceConfig.class);
    generate.setAccessible(true);
    var settings = (AaaEncryptServiceConfig) generate.invoke(null, new Object[] {null});
    CompletableFuture<Thread> news = new CompletableFuture<>();
    DataBroker broker =
        Reflection.newProxy(
            DataBroker.class,
            (proxy, method, arguments) -> {
              var listener = (DataListener<AaaEncryptServiceConfig>) arguments[2];
              Thread thread = Thread.ofPlatform().start(() -> listener.dataChangedTo(settings));
              while (thread.isAlive() && thread.getState() != Thread.State.TIMED_WAITING) {
                TimeUnit.MILLISECONDS.sleep(1);
              }
              news.complete(thread);
              return (Registration) () -> {};
            });
    AtomicInteger started = new AtomicInteger();
    ComponentFactory<Object> factory =
        properties -> {
          started.incrementAndGet();
          return null;
        };
    type.getConstructor(DataBroker.class, ComponentFactory.class).newInstance(broker, factory);
    Uninterruptibles.joinUninterruptibly(news.join());
    return started.get();
  }
}
