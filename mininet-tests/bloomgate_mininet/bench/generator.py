"""Sends prepared 64-byte frames as fast as one core can.

It uses an AF_XDP socket in copy mode, which costs far less for a frame than a packet socket. A
generator on a packet socket would do the same work as a switch, and could never outrun one.
"""

import ctypes
import mmap
import os
import socket
import struct
import time
from array import array

from ..namespace import LIBC, Namespace, checked
from ..project import Failure

FRAME_LENGTH = 60
"""With its check sequence, which a veth leaves out, a frame has 64 bytes."""
STRIDE = 64
MOST_FRAMES = 1 << 20

AF_XDP, SOL_XDP = 44, 283
XDP_MMAP_OFFSETS, XDP_TX_RING, XDP_UMEM_REG, XDP_FILL_RING, XDP_COMPLETION_RING = 1, 3, 4, 5, 6
XDP_COPY, XDP_UMEM_UNALIGNED = 2, 1
TX_RING_AT, COMPLETION_RING_AT = 0x80000000, 0x180000000
RING = 1024
DESCRIPTOR = 16
BURST = 32
COUNTER_RANGE = 1 << 32


class Generator:
    def __init__(self, host: Namespace, interface: str) -> None:
        self._frames = mmap.mmap(-1, MOST_FRAMES * STRIDE, mmap.MAP_PRIVATE)
        self._descriptors = memoryview(b"")
        self._next = 0
        try:
            with host.entered():
                self._socket = socket.socket(AF_XDP, socket.SOCK_RAW, 0)
                self._set_up(socket.if_nametoindex(interface))
        except OSError as error:
            raise Failure(f"the traffic generator needs AF_XDP sockets: {error}") from error

    def _set_up(self, interface_index: int) -> None:
        address = ctypes.addressof(ctypes.c_char.from_buffer(self._frames))
        memory = struct.pack("QQIII4x", address, len(self._frames), 2048, 0, XDP_UMEM_UNALIGNED)
        self._socket.setsockopt(SOL_XDP, XDP_UMEM_REG, memory)
        for ring in (XDP_TX_RING, XDP_FILL_RING, XDP_COMPLETION_RING):
            self._socket.setsockopt(SOL_XDP, ring, RING)
        offsets = struct.unpack("16Q", self._socket.getsockopt(SOL_XDP, XDP_MMAP_OFFSETS, 128))
        self._sending = _Ring(self._socket, TX_RING_AT, *offsets[4:7])
        self._completed = _Ring(self._socket, COMPLETION_RING_AT, *offsets[12:15])
        place = struct.pack("HHIII", AF_XDP, XDP_COPY, interface_index, 0, 0)
        checked(LIBC.bind(self._socket.fileno(), place, len(place)))

    def load(self, frames: list[bytes]) -> None:
        """Takes the frames that `send_for` goes through, again and again."""
        assert len(frames) <= MOST_FRAMES
        self._frames[: len(frames) * STRIDE] = b"".join(f.ljust(STRIDE, b"\0") for f in frames)
        count = len(frames) + -len(frames) % BURST
        words = array("Q", [FRAME_LENGTH]) * (2 * count)
        words[::2] = array("Q", (index % len(frames) * STRIDE for index in range(count)))
        self._descriptors = memoryview(words).cast("B")
        self._next = 0

    def send_for(self, seconds: float) -> int:
        """Floods from the last processor, and returns how many frames it sent."""
        allowed = os.sched_getaffinity(0)
        os.sched_setaffinity(0, {max(allowed)})
        try:
            bursts, end = 0, time.monotonic() + seconds
            while time.monotonic() < end:
                self._send_burst()
                bursts += 1
            return bursts * BURST
        finally:
            os.sched_setaffinity(0, allowed)

    def _send_burst(self) -> None:
        sending, size = self._sending, BURST * DESCRIPTOR
        at = sending.producer[0] % RING * DESCRIPTOR
        sending.entries[at : at + size] = self._descriptors[self._next : self._next + size]
        self._next = (self._next + size) % len(self._descriptors)
        sending.producer[0] = (sending.producer[0] + BURST) % COUNTER_RANGE
        for _ in range(1000 * BURST):
            try:
                self._socket.send(b"", socket.MSG_DONTWAIT)
            except OSError:
                # The kernel stopped early, or dropped a frame; the ring says how far it got.
                time.sleep(0)
            self._completed.consumer[0] = self._completed.producer[0]
            if sending.consumer[0] == sending.producer[0]:
                return
        raise Failure("the kernel takes no more frames from the traffic generator")

    def __enter__(self) -> "Generator":
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()


class _Ring:
    def __init__(
        self, owner: socket.socket, place: int, producer: int, consumer: int, entries: int
    ) -> None:
        entry = DESCRIPTOR if place == TX_RING_AT else 8
        memory = memoryview(mmap.mmap(owner.fileno(), entries + RING * entry, offset=place))
        self.producer = memory[producer : producer + 4].cast("I")
        self.consumer = memory[consumer : consumer + 4].cast("I")
        self.entries = memory[entries:]
