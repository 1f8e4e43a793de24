package io.bloomgate.core.channel;

/**
 * A switch's error in answer to a flow.
 *
 * @param kind what the controller can learn from it
 * @param text for people
 */
public record FlowError(Kind kind, String text) {
  /** The part of the flow that was refused. */
  public enum Kind {
    TABLE_FULL,
    MATCH,
    /** The table, or the way to the next one. */
    PIPELINE,
    OTHER
  }
}
