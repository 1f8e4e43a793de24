package io.bloomgate.hardware;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** What was written and what it came to, for people and for programs. */
public record Summary(Circuit circuit, Optional<Synthesis> synthesis) {
  /** A clock rate that does not exist is null. */
  public Map<String, Object> toJson() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("design", circuit.design().label());
    json.put("parameters", circuit.parameters());
    json.put("bits", circuit.imageBits());
    if (circuit.design() == Design.TSA_BF) {
      json.put("copied_bits", copiedBits());
    }
    json.put("lookups", circuit.lookups());
    json.put("writes", circuit.writes());
    json.put("latency_clocks", circuit.latency());
    synthesis.ifPresent(
        cells -> {
          json.put("part", Synthesis.PART);
          json.put("luts", cells.luts());
          json.put("flip_flops", cells.flipFlops());
          json.put("block_rams", cells.blockRams());
          json.put("clock_mhz", cells.megahertz().orElse(null));
        });
    return json;
  }

  public String toText(Folder folder) {
    List<String> lines = new ArrayList<>();
    lines.add(line("design", folder.resolve("rtl/" + circuit.design().top() + ".v")));
    lines.add(
        line(
            "parameters",
            circuit.parameters().entrySet().stream()
                .map(String::valueOf)
                .collect(Collectors.joining(" "))));
    lines.add(line("images", count(circuit.imageBits()) + " bits"));
    if (circuit.design() == Design.TSA_BF) {
      lines.add(line("copies", copies()));
    }
    lines.add(
        line(
            "test", count(circuit.lookups()) + " lookups, " + count(circuit.writes()) + " writes"));
    String least = circuit.design() == Design.VBF ? " or more" : "";
    lines.add(line("latency", circuit.latency() + " clocks" + least));
    synthesis.ifPresent(cells -> lines.addAll(linesOf(cells)));
    lines.add(line("run it with", folder.resolve("simulate")));
    return String.join("\n", lines);
  }

  /** The bits of tsa-bf's segments, beyond the one copy that its image has. */
  private long copiedBits() {
    Map<String, Integer> sizes = circuit.parameters();
    long one = (long) sizes.get("SEGMENTS") * sizes.get("SEGMENT_WORDS") * sizes.get("WORD_BITS");
    return one * Math.max(0, sizes.get("SEGMENT_COPIES") - 1);
  }

  private String copies() {
    return "%d of the segments, so %s bits more; the energy model charges one copy's writes"
        .formatted(circuit.parameters().get("SEGMENT_COPIES"), count(copiedBits()));
  }

  private static List<String> linesOf(Synthesis cells) {
    String logicCells = " of " + count(Synthesis.PART_LOGIC_CELLS);
    return List.of(
        line("part", Synthesis.PART),
        line("LUTs", count(cells.luts()) + logicCells),
        line("flip-flops", count(cells.flipFlops()) + logicCells),
        line("block RAMs", cells.blockRams() + " of " + Synthesis.PART_BLOCK_RAMS),
        line(
            "clock",
            cells
                .megahertz()
                .map(rate -> String.format(Locale.ROOT, "%.1f MHz, routed", rate))
                .orElse("not routed, as it does not fit the part")));
  }

  private static String line(String label, Object value) {
    return "%-12s %s".formatted(label, value);
  }

  private static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
