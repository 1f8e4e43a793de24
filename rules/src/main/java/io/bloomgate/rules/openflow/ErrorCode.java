package io.bloomgate.rules.openflow;

/** The errors that a switch sends, each a type and a code of the specification. */
public enum ErrorCode {
  HELLO_INCOMPATIBLE(0, 0),

  BAD_VERSION(1, 0),
  BAD_TYPE(1, 1),
  BAD_MULTIPART(1, 2),
  BAD_EXPERIMENTER(1, 3),
  BAD_EXPERIMENTER_TYPE(1, 4),
  NOT_PERMITTED(1, 5),
  BAD_LENGTH(1, 6),
  BUFFER_UNKNOWN(1, 8),
  BAD_TABLE_ID(1, 9),
  IS_SLAVE(1, 10),
  BAD_PORT(1, 11),
  BAD_PACKET(1, 12),
  MULTIPART_OVERFLOW(1, 13),

  ACTION_BAD_TYPE(2, 0),
  ACTION_BAD_LENGTH(2, 1),
  ACTION_BAD_EXPERIMENTER(2, 2),
  ACTION_BAD_OUT_PORT(2, 4),
  ACTION_BAD_ARGUMENT(2, 5),
  ACTION_TOO_MANY(2, 7),
  ACTION_BAD_QUEUE(2, 8),
  ACTION_BAD_OUT_GROUP(2, 9),
  ACTION_MATCH_INCONSISTENT(2, 10),
  ACTION_BAD_SET_TYPE(2, 13),
  ACTION_BAD_SET_LENGTH(2, 14),
  ACTION_BAD_SET_ARGUMENT(2, 15),

  INSTRUCTION_UNKNOWN(3, 0),
  INSTRUCTION_UNSUPPORTED(3, 1),
  INSTRUCTION_BAD_TABLE_ID(3, 2),
  INSTRUCTION_BAD_EXPERIMENTER(3, 5),
  INSTRUCTION_BAD_LENGTH(3, 7),

  MATCH_BAD_TYPE(4, 0),
  MATCH_BAD_LENGTH(4, 1),
  MATCH_BAD_WILDCARDS(4, 5),
  MATCH_BAD_FIELD(4, 6),
  MATCH_BAD_VALUE(4, 7),
  MATCH_BAD_MASK(4, 8),
  MATCH_BAD_PREREQUISITE(4, 9),
  MATCH_DUPLICATE_FIELD(4, 10),

  FLOW_TABLE_FULL(5, 1),
  FLOW_BAD_TABLE_ID(5, 2),
  FLOW_OVERLAP(5, 3),
  FLOW_BAD_COMMAND(5, 6),
  FLOW_BAD_FLAGS(5, 7),

  GROUP_EXISTS(6, 0),
  GROUP_INVALID(6, 1),
  OUT_OF_GROUPS(6, 3),
  OUT_OF_BUCKETS(6, 4),
  GROUP_LOOP(6, 7),
  GROUP_UNKNOWN(6, 8),
  GROUP_CHAINED(6, 9),
  GROUP_BAD_TYPE(6, 10),
  GROUP_BAD_COMMAND(6, 11),
  GROUP_BAD_BUCKET(6, 12),
  GROUP_BAD_WATCH(6, 13),

  PORT_MOD_BAD_PORT(7, 0),
  PORT_MOD_BAD_ADDRESS(7, 1),
  PORT_MOD_BAD_CONFIG(7, 2),
  PORT_MOD_BAD_ADVERTISE(7, 3),

  TABLE_MOD_BAD_TABLE(8, 0),
  TABLE_MOD_BAD_CONFIG(8, 1),

  QUEUE_BAD_PORT(9, 0),
  QUEUE_BAD_QUEUE(9, 1),

  CONFIG_BAD_FLAGS(10, 0),
  CONFIG_BAD_LENGTH(10, 1),

  ROLE_STALE(11, 0),
  ROLE_BAD(11, 2),

  METER_EXISTS(12, 1),
  METER_INVALID(12, 2),
  METER_UNKNOWN(12, 3),
  METER_BAD_COMMAND(12, 4),
  METER_BAD_FLAGS(12, 5),
  METER_BAD_RATE(12, 6),
  METER_BAD_BAND(12, 8),
  METER_BAD_BAND_VALUE(12, 9),
  OUT_OF_METERS(12, 10),
  OUT_OF_BANDS(12, 11),

  TABLE_FEATURES_BAD_TYPE(13, 2),
  TABLE_FEATURES_BAD_LENGTH(13, 3),
  TABLE_FEATURES_NOT_PERMITTED(13, 5);

  private final int type;
  private final int code;

  ErrorCode(int type, int code) {
    this.type = type;
    this.code = code;
  }

  public int type() {
    return type;
  }

  public int code() {
    return code;
  }

  /** This error, with a reason for the switch's log. */
  public Refusal because(String reason) {
    return new Refusal(this, reason);
  }

  /** Refuses with this error unless the condition holds. */
  public void unless(boolean condition, String reason) {
    if (!condition) {
      throw because(reason);
    }
  }
}
