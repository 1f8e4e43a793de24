package io.bloomgate.lab.reproduce.tsabf;

import com.google.auto.service.AutoService;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Paper;
import io.bloomgate.lab.reproduce.Results;
import java.io.IOException;

/** SA-BF, TPE and TSA-BF, beside their rivals. */
@AutoService(Paper.class)
public final class TsaBfPaper implements Paper {
  /** The paper's N. */
  static final int RULES = 2_000;

  /** The false-positive rate that defines Sr (equation 12). */
  static final double REQUIRED_RATE = 0.05;

  static final String BITS_PER_RULE = "bits per rule (S)";
  static final String PASSED = "% of misses passed";

  @Override
  public String name() {
    return "tsa-bf";
  }

  @Override
  public String citation() {
    return "Kao, Lee, Chen and Wu, \"Dynamically Updatable Ternary Segmented Aging Bloom Filter"
        + " for OpenFlow-Compliant Low-Power Packet Processing\"";
  }

  @Override
  public void reproduce(Inputs inputs, Results results) throws IOException {
    SampleTables tables = new SampleTables(inputs);
    results.note(
        "The table holds 2,000 rules and evicts the oldest. S is bits per rule, and Sr the least S"
            + " that passes at most 5% of misses. As in the paper, S leaves out warm-up buffers"
            + " unless a row says \"all memory\". Prefixes are "
            + (inputs.data().isPresent() ? "drawn from a real routing table" : "generated")
            + ", and a miss is an address in a prefix that is not installed.");
    results.note(
        "The rivals' accesses follow from how they are built, and Forgetful BF was given the five"
            + " buffers that the paper's figure implies: those rows check the code, not the"
            + " claim. The paper gives its saving on PBF as 89.5% and as 93%; its own sizes make it"
            + " 88.5%.");
    new BinaryKeys(inputs, results).run();
    new PrefixRules(inputs, tables, results).run();
    new LostPackets(inputs, results).run();
    new OrdinaryTables(inputs, tables, results).run();
  }
}
