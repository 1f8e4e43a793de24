package io.bloomgate.lab.fates;

import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.json.PolicyJson;
import io.bloomgate.rules.packet.Fragments;
import io.bloomgate.rules.packet.FrameWriter;
import io.bloomgate.rules.packet.PacketParser;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.function.Consumer;

/**
 * A policy whose winning rule shows at the receiver, packets for it, and the fate that a plain
 * linear search gives each. A seeded tenth of the rules drop; the others write the seed and their
 * number into the Ethernet source, and forward.
 */
public final class FateSheet {
  private static final long SENDER = 0x02_00_00_00_00_01L;
  private static final long RECEIVER = 0x02_00_00_00_00_02L;
  private static final long DEFAULT_MARK = 0x06_00_00_00_00_00L;
  private static final long SEED_BITS = 0xff_ff_00_00_00L;
  private static final int ONE_DROP_IN = 10;
  private static final int TRIES_PER_PACKET = 20;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Packet(byte[] frame, long[] key, boolean hidesHeaders) {}

  private final Policy policy;

  /** Takes the rules' matches and order, and leaves out those that no policy would see. */
  public FateSheet(Policy original, long seed) {
    Random random = new Random(seed);
    List<Rule> rules = new ArrayList<>();
    for (Rule rule : original.rules()) {
      if (PolicyCheck.reachesPolicy(rule.match().pattern().toKey(Keys.WORDS))) {
        List<Action> actions =
            random.nextInt(ONE_DROP_IN) == 0
                ? List.of()
                : marking(DEFAULT_MARK + (seed << 24 & SEED_BITS) + 1 + rules.size());
        rules.add(
            new Rule(
                rule.name(),
                rule.priority(),
                rule.match(),
                rule.sourcePorts(),
                rule.destinationPorts(),
                actions,
                OptionalLong.empty(),
                rule.pinned()));
      }
    }
    if (rules.isEmpty()) {
      throw new InputException("the file holds no rule to send packets to");
    }
    policy = new Policy(rules, marking(DEFAULT_MARK));
    PolicyCheck.check(policy);
  }

  /**
   * Writes {@code policy.json}, and {@code packets.txt} with a line per packet: the frame, which
   * ends in its number, then the Ethernet source that it must arrive with, or {@code drop}.
   *
   * @param disguisedShare of the packets are fragments, or have stacked tags or extension headers
   */
  public void write(
      Path folder,
      TraceGenerator.Settings traffic,
      double disguisedShare,
      Consumer<String> warnings)
      throws IOException {
    Files.write(folder.resolve("policy.json"), PolicyJson.toBytes(policy));
    List<String> lines =
        packets(traffic, disguisedShare, warnings).parallelStream().map(this::lineOf).toList();
    Files.write(folder.resolve("packets.txt"), lines);
  }

  private List<Packet> packets(
      TraceGenerator.Settings traffic, double disguisedShare, Consumer<String> warnings) {
    long packets = traffic.packets();
    PolicyIndex index = new PolicyIndex(policy);
    TraceGenerator trace =
        new TraceGenerator(
            policy.rules(),
            key -> index.winner(key) != Policy.NO_RULE,
            new TraceGenerator.Settings(
                packets * TRIES_PER_PACKET, traffic.missRate(), traffic.locality(), traffic.seed()),
            ignored -> {});
    List<Packet> frames = new ArrayList<>();
    Random random = new Random(traffic.seed());
    Disguise[] disguises = Disguise.values();
    long[] key = Keys.empty();
    while (frames.size() < packets && trace.next(key)) {
      Field.ETH_SRC.set(key, SENDER);
      Field.ETH_DST.set(key, RECEIVER);
      byte[] frame = FrameWriter.frameOf(key);
      long[] seen = PacketParser.keyOf(frame, 1);
      Disguise disguise = disguises[random.nextInt(disguises.length)];
      boolean hidesHeaders = Fragments.hidesHeaders(seen);
      if (random.nextDouble() < disguisedShare && disguise.suits(seen)) {
        frame = disguise.apply(seen);
        hidesHeaders |= disguise == Disguise.HIDDEN_HEADER;
      }
      ByteBuffer.wrap(frame).putInt(frame.length - Integer.BYTES, frames.size());
      if (PolicyCheck.reachesPolicy(seen)) {
        frames.add(new Packet(frame, seen, hidesHeaders));
      }
    }
    if (frames.size() < packets) {
      warnings.accept("only " + frames.size() + " of the packets made reach the policy");
    }
    return frames;
  }

  private String lineOf(Packet packet) {
    List<Action> actions =
        packet.hidesHeaders ? List.of() : policy.actionsOf(policy.linearSearch(packet.key));
    String fate =
        actions.isEmpty()
            ? "drop"
            : "%012x".formatted(((Action.SetField) actions.getFirst()).low());
    return HexFormat.of().formatHex(packet.frame) + " " + fate;
  }

  private static List<Action> marking(long mark) {
    return List.of(new Action.SetField(Field.ETH_SRC, 0, mark), new Action.Forward());
  }
}
