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
  REFUSALS("Entries that the switch refused."),
  TRAFFIC_HITS("Packets that hit in the policy table, link probes apart."),
  TRAFFIC_NEGATIVES("Misses that its filter stopped, link probes apart."),
  TRAFFIC_FALSE_POSITIVES("Misses that its filter passed, link probes apart."),
  TRAFFIC_PUNTS("Packets handled since those counts began."),
  TRAFFIC_PICOJOULES("The modelled energy of that traffic, in all tables."),
  TRAFFIC_UNFILTERED_PICOJOULES("What it would have cost with no filter.");

  private final String help;

  SwitchCounter(String help) {
    this.help = help;
  }

  public String help() {
    return help;
  }
}
