package io.bloomgate.agent.table;

/**
 * Notices a burst of adds, so that a table plans once for all of them.
 *
 * <p>In a burst a table holds new flows back until something could tell: a barrier, any other
 * request, or a pause. Its filter names every bank until the burst is over.
 */
final class Bursts {
  /** So many adds between two ticks make a burst, and keep it going. */
  static final int LEAST_ADDS = 64;

  /** A stream that never pauses still gets its filter planned after so many ticks. */
  static final int MOST_TICKS = 100;

  /** And its flows wait no longer than so many. */
  static final int MOST_TICKS_HELD = 10;

  private FlowTable holding;
  private boolean underWay;
  private int adds;
  private int ticks;

  /** Counts an add, and tells whether it belongs to a burst. */
  boolean takes(FlowTable table) {
    if (table != holding) {
      publish();
    }
    underWay |= ++adds > LEAST_ADDS;
    holding = underWay ? table : null;
    return underWay;
  }

  /** Puts the flows that were held back in force. */
  void publish() {
    if (holding != null) {
      holding.flows().publish();
      holding = null;
    }
  }

  /** For any change that is no part of a burst. Where adds and deletes mix, none begins. */
  void interrupt() {
    publish();
    underWay = false;
    adds = 0;
    ticks = 0;
  }

  /** Lets a tick pass, and tells whether a burst goes on. */
  boolean tick() {
    if (adds < LEAST_ADDS || ++ticks == MOST_TICKS) {
      interrupt();
    } else if (ticks % MOST_TICKS_HELD == 0) {
      publish();
    }
    adds = 0;
    return underWay;
  }
}
