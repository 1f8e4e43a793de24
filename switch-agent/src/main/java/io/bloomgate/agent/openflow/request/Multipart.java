package io.bloomgate.agent.openflow.request;

import io.bloomgate.agent.openflow.TableFeatures;
import java.util.List;

/** A request whose reply may come in several parts. */
public sealed interface Multipart extends Request {
  int DESCRIPTION = 0;
  int FLOWS = 1;
  int AGGREGATE = 2;
  int TABLES = 3;
  int PORTS = 4;
  int QUEUES = 5;
  int GROUPS = 6;
  int GROUP_DESCRIPTIONS = 7;
  int GROUP_FEATURES = 8;
  int METERS = 9;
  int METER_CONFIGS = 10;
  int METER_FEATURES = 11;
  int TABLE_FEATURES = 12;
  int PORT_DESCRIPTIONS = 13;
  int EXPERIMENTER = 0xffff;

  /** The flag that says more parts follow. */
  int MORE = 1;

  /** One of the constants here. */
  int type();

  /** A request with no body. */
  record Whole(int type) implements Multipart {}

  /** A request about one port, group or meter, or all of them. */
  record ById(int type, int id) implements Multipart {}

  /** A request about some flows. */
  record OfFlows(int type, FlowSelector selector) implements Multipart {}

  /** A request about some queues. */
  record OfQueues(int type, int port, int queue) implements Multipart {}

  /** Asks to reshape the tables; {@code more} if this is not the request's last part. */
  record SetTables(int type, List<TableFeatures> tables, boolean more) implements Multipart {}

  /** A vendor's request. */
  @SuppressWarnings("ArrayRecordComponent") // Passed on, never compared.
  record Vendor(int type, int experimenter, int subtype, byte[] body) implements Multipart {}
}
