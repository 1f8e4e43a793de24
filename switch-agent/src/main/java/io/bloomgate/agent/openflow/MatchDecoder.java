package io.bloomgate.agent.openflow;

import static io.bloomgate.agent.openflow.ErrorCode.MATCH_BAD_FIELD;
import static io.bloomgate.agent.openflow.ErrorCode.MATCH_BAD_LENGTH;
import static io.bloomgate.agent.openflow.ErrorCode.MATCH_BAD_MASK;
import static io.bloomgate.agent.openflow.ErrorCode.MATCH_BAD_PREREQUISITE;
import static io.bloomgate.agent.openflow.ErrorCode.MATCH_BAD_TYPE;
import static io.bloomgate.agent.openflow.ErrorCode.MATCH_BAD_VALUE;
import static io.bloomgate.agent.openflow.ErrorCode.MATCH_BAD_WILDCARDS;
import static io.bloomgate.agent.openflow.ErrorCode.MATCH_DUPLICATE_FIELD;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.netty.buffer.ByteBuf;

/** Reads a match. Its fields may come in any order, as controllers differ in that. */
final class MatchDecoder {
  static final int OXM_MATCH = 1;

  private MatchDecoder() {}

  static Encoded<Match> read(ByteBuf in) {
    int start = in.readerIndex();
    MATCH_BAD_LENGTH.unless(in.readableBytes() >= 8, "the match is cut short");
    MATCH_BAD_TYPE.unless(in.getUnsignedShort(start) == OXM_MATCH, "the match is not OXM");
    int length = in.getUnsignedShort(start + 2);
    MATCH_BAD_LENGTH.unless(
        length >= 4 && Wire.padded(length) <= in.readableBytes(), "the match has a wrong length");
    Match match = readFields(in.slice(start + 4, length - 4));
    in.skipBytes(Wire.padded(length));
    return new Encoded<>(match, Wire.copy(in, start, in.readerIndex()));
  }

  private static Match readFields(ByteBuf in) {
    Match.Builder builder = Match.builder();
    long seen = 0;
    while (in.isReadable()) {
      MATCH_BAD_LENGTH.unless(in.readableBytes() >= Oxm.HEADER_BYTES, "a field is cut short");
      int header = in.readInt();
      MATCH_BAD_LENGTH.unless(
          Oxm.payloadBytes(header) <= in.readableBytes(), "a field runs past the match");
      Field field = Oxm.field(header);
      if (field == null) {
        throw MATCH_BAD_FIELD.because("field %08x is not in OpenFlow 1.3".formatted(header));
      }
      if ((seen & 1L << field.oxmNumber()) != 0) {
        throw MATCH_DUPLICATE_FIELD.because(field.label() + " is matched twice");
      }
      seen |= 1L << field.oxmNumber();
      readField(in, header, field, builder);
    }
    Match match = builder.build();
    long[] key = match.pattern().toKey(Keys.WORDS);
    for (long left = seen; left != 0; left &= left - 1) {
      Field field = Oxm.FIELDS.get(Long.numberOfTrailingZeros(left));
      if (!field.prerequisite().isMetBy(key)) {
        throw MATCH_BAD_PREREQUISITE.because(field.label() + " lacks its prerequisite");
      }
    }
    return match;
  }

  private static void readField(ByteBuf in, int header, Field field, Match.Builder builder) {
    boolean masked = Oxm.hasMask(header);
    if (header != Oxm.header(field, masked)) {
      throw MATCH_BAD_LENGTH.because(field.label() + " has a wrong length");
    }
    long high = Oxm.readHigh(in, field);
    long low = Oxm.readLow(in, field);
    long maskHigh = masked && field.width() == 128 ? in.readLong() : -1L;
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
