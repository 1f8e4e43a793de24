"""Starts os-ken's manager, having mended its SCTP checksum unless the first argument says stock.

Under Python 3, os-ken 2.5 computes the CRC of the text "bytearray(b'...')" and not of the packet.
The 16 cases that rewrite an SCTP port then send one wrong checksum, and expect another.
"""

import sys

# The manager must be imported first, as it makes the standard library cooperative.
from os_ken.cmd import manager
from os_ken.lib.packet.sctp import sctp

CRC_OF_32_ZEROS = 0xAA36918A
"""From RFC 3720, in the order of the bytes on the wire."""


def mend_sctp_checksum() -> None:
    of_text = sctp._checksum
    if of_text(None, bytearray(32)) != CRC_OF_32_ZEROS:
        sctp._checksum = lambda packet, data: of_text(packet, data.decode("latin-1"))
    assert sctp._checksum(None, bytearray(32)) == CRC_OF_32_ZEROS


if __name__ == "__main__":
    if sys.argv.pop(1) != "stock":
        mend_sctp_checksum()
    manager.main()
