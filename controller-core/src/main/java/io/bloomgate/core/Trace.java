package io.bloomgate.core;

import java.util.List;
import java.util.Optional;

/**
 * What would happen to a packet.
 *
 * @param stages a line for each stage that it meets
 * @param rule the name of the policy's rule that decides it, if one does
 */
public record Trace(List<String> stages, Optional<String> rule) {}
