package io.bloomgate.controller.store;

import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.rules.InputException;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.opendaylight.yangtools.yang.data.tree.api.DataTreeCandidateNode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the switches' settings in the datastore, and hands on each version of them. */
public record StoredSettings(Consumer<LongFunction<SwitchSettings>> chosen)
    implements CheckedContainer.Reader {
  private static final Logger LOG = LoggerFactory.getLogger(StoredSettings.class);

  @Override
  public void check(DataTreeCandidateNode write) {
    SettingsReader.read(Node.of(write.dataAfter()));
  }

  @Override
  public void changed(Node stored, DataTreeCandidateNode write) {
    try {
      chosen.accept(SettingsReader.read(stored));
    } catch (InputException e) {
      // They may have said to leave a switch alone, so none is taken over until they are mended.
      LOG.error("The stored switch settings cannot be used: {}", e.getMessage());
    }
  }
}
