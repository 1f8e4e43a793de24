package io.bloomgate.controller.shell;

import io.bloomgate.controller.Application;
import java.util.List;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.completers.StringsCompleter;

/** Completes the id of a connected switch. */
@Service
public final class SwitchCompleter implements Completer {
  @Reference Application application;

  @Override
  public int complete(Session session, CommandLine line, List<String> candidates) {
    List<String> ids =
        application.snapshot().switches().stream()
            .map(served -> Long.toUnsignedString(served.status().switchId()))
            .toList();
    return new StringsCompleter(ids).complete(session, line, candidates);
  }
}
