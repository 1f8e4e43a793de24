package io.bloomgate.cli.lab;

import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.rules.InputException;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The kind of traffic to generate. */
final class TraceOptions {
  /** The share of misses that Kao et al. cite for OpenFlow tables. */
  static final double USUAL_MISS_RATE = 0.25;

  private static final long MOST_PACKETS = 1_000_000_000_000L;

  @Option(
      names = "--packets",
      paramLabel = "N",
      description = "Packets to generate (default: 100000).")
  private Long packets;

  @Option(
      names = "--miss-rate",
      paramLabel = "SHARE",
      description =
          "The share of generated packets that match no rule (default: 0.25; for a cache, whose"
              + " misses come by themselves, 0).")
  private Double missRate;

  @Option(
      names = "--locality",
      paramLabel = "EXPONENT",
      description = "Generated packets pick rules by Zipf's law; 0 picks evenly (default: 1).")
  private Double locality;

  /** Refuses these options beside a file of traffic, which is null if none was given. */
  void checkUnusedWith(Path traffic) {
    if (traffic != null && (packets != null || missRate != null || locality != null)) {
      throw new InputException(
          "--packets, --miss-rate and --locality shape generated traffic; leave them or TRAFFIC out");
    }
  }

  TraceGenerator.Settings settings(double defaultMissRate, long seed) {
    var settings =
        new TraceGenerator.Settings(
            packets == null ? 100_000 : packets,
            missRate == null ? defaultMissRate : missRate,
            locality == null ? 1 : locality,
            seed);
    LabCommand.checkRange("--packets", settings.packets(), 1, MOST_PACKETS);
    LabCommand.checkRange("--miss-rate", settings.missRate(), 0, 1);
    LabCommand.checkRange("--locality", settings.locality(), 0, 10);
    return settings;
  }
}
