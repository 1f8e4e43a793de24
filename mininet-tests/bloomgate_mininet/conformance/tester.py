"""Starts os-ken's manager. Unless the first argument says stock, it mends two faults of the tester.

Both are in what the tester sends. Its cases, its comparisons and its margins stay as they are.
"""

import sys
import time
from typing import Any

# The manager must be imported first, as it makes the standard library cooperative.
from os_ken.cmd import manager
from os_ken.lib.packet.sctp import sctp
from os_ken.tests.switch import tester

CRC_OF_32_ZEROS = 0xAA36918A
"""From RFC 3720, in the order of the bytes on the wire."""


def mend_sctp_checksum() -> None:
    """Under Python 3, os-ken 2.5 takes the CRC of the text "bytearray(b'...')", not of a packet."""
    of_text = sctp._checksum
    if of_text(None, bytearray(32)) != CRC_OF_32_ZEROS:
        sctp._checksum = lambda packet, data: of_text(packet, data.decode("latin-1"))
    assert sctp._checksum(None, bytearray(32)) == CRC_OF_32_ZEROS


def mend_pace() -> None:
    """The tester sends 10 ms of traffic after each sleep, however long that sleep really took."""
    send_burst = tester.OfTester._send_packet_thread

    def send_what_is_due(self: Any, stream: dict[str, Any]) -> None:
        now = time.monotonic()
        nominal = tester.CONTINUOUS_THREAD_INTVL
        rate = stream.setdefault("rate", stream["packet_counter_inc"] / nominal)
        stream["packet_counter_inc"] = rate * (now - stream.get("last_burst", now - nominal))
        stream["last_burst"] = now
        send_burst(self, stream)

    tester.OfTester._send_packet_thread = send_what_is_due


if __name__ == "__main__":
    if sys.argv.pop(1) != "stock":
        mend_sctp_checksum()
        mend_pace()
    manager.main()
