package io.bloomgate.rules;

import java.util.Locale;

/** The bits of {@link Field#TCP_FLAGS} that have names. */
public enum TcpFlag {
  FIN(0x001),
  SYN(0x002),
  RST(0x004),
  PSH(0x008),
  ACK(0x010),
  URG(0x020),
  ECE(0x040),
  CWR(0x080),
  NS(0x100);

  private final int bit;

  TcpFlag(int bit) {
    this.bit = bit;
  }

  public int bit() {
    return bit;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
