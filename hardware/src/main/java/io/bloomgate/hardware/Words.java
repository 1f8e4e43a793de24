package io.bloomgate.hardware;

import io.bloomgate.filters.FilterImage.Memory;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;

/** Words of any width, as the Verilog has them. */
public final class Words {
  private Words() {}

  /** Longs as one number, the first lowest. */
  public static BigInteger of(long... parts) {
    ByteBuffer bytes = ByteBuffer.allocate(parts.length * Long.BYTES);
    for (int i = parts.length - 1; i >= 0; i--) {
      bytes.putLong(parts[i]);
    }
    return new BigInteger(1, bytes.array());
  }

  public static BigInteger at(Memory memory, int address) {
    long[] parts = new long[Math.ceilDiv(memory.width(), Long.SIZE)];
    for (int i = 0; i < parts.length; i++) {
      int from = i * Long.SIZE;
      parts[i] = memory.field(address, from, Math.min(Long.SIZE, memory.width() - from));
    }
    return of(parts);
  }

  public static List<BigInteger> all(Memory memory) {
    return IntStream.range(0, memory.depth()).mapToObj(address -> at(memory, address)).toList();
  }

  /** With as many digits as the width takes. */
  static String hex(BigInteger word, int width) {
    String digits = word.toString(16);
    return "0".repeat(Math.max(0, Math.ceilDiv(width, 4) - digits.length())) + digits;
  }

  /** The bits of an address for so many words; at least one. */
  public static int addressBits(int words) {
    return Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(1, words) - 1));
  }
}
