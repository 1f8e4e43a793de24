package io.bloomgate.rules.files.columns;

import io.bloomgate.rules.text.Words;

/**
 * A message of ICMP or ICMPv6.
 *
 * @param type from 0 to 255
 * @param code likewise, or {@link #ANY_CODE}
 */
public record IcmpMessage(int type, int code) {
  public static final int ANY_CODE = -1;

  /** Reads {@code TYPE} or {@code TYPE/CODE}. */
  public static IcmpMessage of(String text) {
    String[] parts = text.split("/", 2);
    return new IcmpMessage(
        (int) Words.number("the ICMP type", parts[0], 8),
        parts.length == 1 ? ANY_CODE : (int) Words.number("the ICMP code", parts[1], 8));
  }
}
