package io.bloomgate.lab.route;

import io.bloomgate.filters.lookup.ExactTable;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** A text as a table's key: the first 128 bits of its SHA-256, so that every entry has one size. */
public record Signature(long high, long low) {
  public static final int BITS = 128;

  public static Signature of(String text) {
    try {
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      ByteBuffer digest = ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(bytes));
      return new Signature(digest.getLong(), digest.getLong());
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException("every Java platform has SHA-256", impossible);
    }
  }

  public long searchIn(ExactTable table) {
    return table.search(high, low, BITS);
  }
}
