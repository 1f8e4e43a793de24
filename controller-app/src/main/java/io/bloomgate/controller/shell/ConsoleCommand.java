package io.bloomgate.controller.shell;

import io.bloomgate.controller.Application;
import io.bloomgate.rules.InputException;
import org.apache.karaf.shell.api.action.Action;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.table.ShellTable;

/** What the commands of Karaf's console share. */
abstract class ConsoleCommand implements Action {
  static final String SCOPE = "bloomgate";

  @Reference Application application;

  abstract void print();

  /** Karaf shows a {@link CommandException} as one line. */
  @Override
  public Object execute() throws CommandException {
    try {
      print();
      return null;
    } catch (InputException e) {
      throw new CommandException(printable(e.getMessage()), e);
    }
  }

  static ShellTable table(String whenEmpty, String... headings) {
    ShellTable table = new ShellTable().emptyTableText(whenEmpty);
    for (String heading : headings) {
      table.column(heading);
    }
    return table;
  }

  /** Text from users and switches must not drive the terminal. */
  static String printable(String text) {
    return text.replaceAll("\\p{Cc}", "?");
  }
}
