package io.bloomgate.hardware;

import java.util.Map;

/**
 * A design that has been sized for a table, and what its test holds.
 *
 * @param parameters the sizes in its Verilog, by name
 * @param imageBits the length of its images, without the TCAM's
 * @param latency the clocks from taking a key to offering its result; the fewest, where they vary
 * @param lookups the lookups in its test, packets included
 * @param writes the writes among them
 */
public record Circuit(
    Design design,
    Map<String, Integer> parameters,
    long imageBits,
    int latency,
    long lookups,
    long writes) {}
