package io.bloomgate.hardware;

import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.rules.InputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The circuits that there are, and the files of each. */
public enum Design {
  STEER("steer", "steer steer_level steer_check slots"),
  TSA_BF("tsa-bf", "tsa_bf tsa_bf_predict tsa_bf_mask tsa_bf_pass slots"),
  VBF("vbf", "vbf vbf_search vbf_table vbf_queue");

  private final String label;
  private final String modules;

  Design(String label, String modules) {
    this.label = label;
    this.modules = modules;
  }

  /**
   * The circuit of a filter.
   *
   * @throws InputException with the reason, if it has none
   */
  public static Design ofFilter(String name) {
    for (Design design : List.of(STEER, TSA_BF)) {
      if (name.equals(design.label)) {
        return design;
      }
    }
    if (name.startsWith(TSA_BF.label + ":")) {
      throw refusal(name, "only tsa-bf's usual words of 32 bits are built");
    }
    FilterType type =
        Filters.types().stream().filter(kind -> kind.name().equals(name)).findAny().orElse(null);
    if (type == null) {
      throw refusal(name, "there is no filter of that name");
    }
    throw refusal(
        name,
        switch (name) {
          case "none" -> "it is a TCAM with nothing in front";
          case "gate" -> "its hashes are 64-bit multiplies, dozens to a five-field lookup";
          default ->
              type.isSafe()
                  ? "it is a yardstick for the lab, with no image that a chip could hold"
                  : "it loses packets, as " + type.hazard();
        });
  }

  /**
   * The circuit of a lookup engine.
   *
   * @throws InputException with the reason, if it has none
   */
  public static Design ofEngine(String name) {
    if (name.equals(VBF.label)) {
      return VBF;
    }
    RouteTableType type =
        RouteTables.types().stream()
            .filter(kind -> kind.name().equals(name))
            .findAny()
            .orElse(null);
    if (type == null) {
      throw refusal(name, "there is no engine of that name");
    }
    throw refusal(
        name, type.isSafe() ? "it exists only as software, with no image" : type.hazard());
  }

  private static InputException refusal(String name, String reason) {
    return new InputException(
        "'%s' has no circuit: %s; choose --filter steer, --filter tsa-bf or --engine vbf"
            .formatted(name, reason));
  }

  /** The name of its filter or engine. */
  public String label() {
    return label;
  }

  /** The name of its top module. */
  public String top() {
    return modules.substring(0, modules.indexOf(' '));
  }

  /** For each file of its folder, the resource from which that is made. */
  Map<String, String> files() {
    Map<String, String> files = new LinkedHashMap<>();
    for (String module : (modules + " ram h3").split(" ", -1)) {
      files.put("rtl/" + module + ".v", "rtl/" + module + ".v");
    }
    for (String shared :
        List.of("simulate", "sim/bench.v", "synthesis/scan_chain.v", "synthesis/ice40.ys")) {
      files.put(shared, shared);
    }
    String family = this == VBF ? "vbf/" : "tcam/";
    files.put("sim/device.v", family + "device.v");
    files.put("sim/print.awk", family + "print.awk");
    files.put("synthesis/pins.v", family + "pins.v");
    if (this != VBF) {
      files.put("sim/banked_tcam.v", "tcam/banked_tcam.v");
    }
    return files;
  }

  /** The files whose parameters are set for a table. The others inherit theirs. */
  List<String> configuredFiles() {
    return List.of("rtl/" + top() + ".v", "sim/bench.v", "sim/device.v", "synthesis/pins.v");
  }
}
