package io.bloomgate.rules.openflow;

import static io.bloomgate.rules.openflow.ErrorCode.MATCH_BAD_FIELD;
import static io.bloomgate.rules.openflow.ErrorCode.MATCH_BAD_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.MATCH_BAD_MASK;
import static io.bloomgate.rules.openflow.ErrorCode.MATCH_BAD_PREREQUISITE;
import static io.bloomgate.rules.openflow.ErrorCode.MATCH_BAD_TYPE;
import static io.bloomgate.rules.openflow.ErrorCode.MATCH_BAD_VALUE;
import static io.bloomgate.rules.openflow.ErrorCode.MATCH_BAD_WILDCARDS;
import static io.bloomgate.rules.openflow.ErrorCode.MATCH_DUPLICATE_FIELD;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.Set;

/** Writes and reads a match. Its fields may come in any order, as controllers differ in that. */
public final class MatchCodec {
  public static final int OXM_MATCH = 1;

  private MatchCodec() {}

  public static void write(Match match, ByteBuffer out) {
    int start = Tlv.begin(out, OXM_MATCH);
    for (Match.Term term : match.terms()) {
      int header = Oxm.header(term.field(), !term.isExact());
      out.putInt(header);
      if (Oxm.hasVendor(header)) {
        out.putInt(Oxm.ONF);
      }
      Oxm.writeValue(out, term.field(), term.high(), term.low());
      if (!term.isExact()) {
        Oxm.writeValue(out, term.field(), term.maskHigh(), term.maskLow());
      }
    }
    // Unlike that of other items, a match's length leaves its padding out.
    int length = out.position() - start;
    Tlv.end(out, start);
    out.putShort(start + 2, (short) length);
  }

  /** Moves past the match even if a field of it is a {@link Refusal}. */
  public static Match read(ByteBuffer in) {
    ByteBuffer match = Tlv.take(in, paddedLength(in));
    return readFields(match.limit(match.getChar(2)).position(4));
  }

  static int paddedLength(ByteBuffer in) {
    MATCH_BAD_LENGTH.unless(in.remaining() >= 8, "the match is cut short");
    MATCH_BAD_TYPE.unless(in.getChar(in.position()) == OXM_MATCH, "the match is not OXM");
    int length = in.getChar(in.position() + 2);
    MATCH_BAD_LENGTH.unless(
        length >= 4 && Tlv.padded(length) <= in.remaining(), "the match has a wrong length");
    return Tlv.padded(length);
  }

  private static Match readFields(ByteBuffer in) {
    Match.Builder builder = Match.builder();
    Set<Field> seen = EnumSet.noneOf(Field.class);
    while (in.hasRemaining()) {
      MATCH_BAD_LENGTH.unless(in.remaining() >= Oxm.HEADER_BYTES, "a field is cut short");
      int header = in.getInt();
      MATCH_BAD_LENGTH.unless(
          Oxm.payloadBytes(header) <= in.remaining(), "a field runs past the match");
      Field field = Oxm.field(header);
      if (field == null
          || (Oxm.hasVendor(header) && (in.remaining() < 4 || in.getInt() != Oxm.ONF))) {
        throw MATCH_BAD_FIELD.because("field %08x is not in OpenFlow 1.3".formatted(header));
      }
      if (!seen.add(field)) {
        throw MATCH_DUPLICATE_FIELD.because(field.label() + " is matched twice");
      }
      readField(in, header, field, builder);
    }
    Match match = builder.build();
    long[] key = match.pattern().toKey(Keys.WORDS);
    for (Field field : seen) {
      if (!field.prerequisite().isMetBy(key)) {
        throw MATCH_BAD_PREREQUISITE.because(field.label() + " lacks its prerequisite");
      }
    }
    return match;
  }

  private static void readField(ByteBuffer in, int header, Field field, Match.Builder builder) {
    boolean masked = Oxm.hasMask(header);
    if (header != Oxm.header(field, masked)) {
      throw MATCH_BAD_LENGTH.because(field.label() + " has a wrong length");
    }
    long high = Oxm.readHigh(in, field);
    long low = Oxm.readLow(in, field);
    long maskHigh = masked && field.width() == 128 ? in.getLong() : -1L;
    long maskLow = masked ? Oxm.readLow(in, field) : -1L;
    boolean exact = maskHigh == -1L && (~maskLow & field.bits().ones()) == 0;
    if (!exact && !field.isMaskable()) {
      throw MATCH_BAD_MASK.because(field.label() + " takes no mask");
    }
    if (!Oxm.fits(field, low)) {
      throw MATCH_BAD_VALUE.because(field.label() + " has only " + field.width() + " bits");
    }
    if ((high & ~maskHigh) != 0 || (low & ~maskLow) != 0) {
      throw MATCH_BAD_WILDCARDS.because(field.label() + " has bits set outside its mask");
    }
    builder.masked(field, high, low, maskHigh, maskLow);
  }
}
