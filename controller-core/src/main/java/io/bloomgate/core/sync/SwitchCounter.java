package io.bloomgate.core.sync;

/**
 * What the controller counts for each switch. A new one needs only its leaf in the YANG model to
 * show in REST, the metrics and the console.
 */
public enum SwitchCounter {
  PUNTS("Packets handled."),
  INSTALLS("Entries added."),
  EVICTIONS("Entries deleted to make room."),
  REPAIRS("Times that the switch was found to differ from its copy."),
  REFUSALS("Entries that the switch refused.");

  private final String help;

  SwitchCounter(String help) {
    this.help = help;
  }

  public String help() {
    return help;
  }
}
