"""Open vSwitch has no setting for the size of its packet sockets, so they are set from outside."""

import os
import socket
from contextlib import suppress
from pathlib import Path

from ..namespace import LIBC, checked

SYS_PIDFD_GETFD = 438
SO_RCVBUFFORCE = 33
BUFFER_BYTES = 8 << 20


def enlarge_packet_sockets(pid: int) -> None:
    """Lets a child of ours receive a burst of the tester's frames with none dropped."""
    process = os.pidfd_open(pid)
    try:
        for entry in Path(f"/proc/{pid}/fd").iterdir():
            # It opens and closes other files meanwhile.
            with suppress(FileNotFoundError):
                if os.readlink(entry).startswith("socket:"):
                    _enlarge(checked(LIBC.syscall(SYS_PIDFD_GETFD, process, int(entry.name), 0)))
    finally:
        os.close(process)


def _enlarge(descriptor: int) -> None:
    with socket.socket(fileno=descriptor) as borrowed:
        if borrowed.family == socket.AF_PACKET:
            borrowed.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_BYTES)
