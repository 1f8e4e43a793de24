"""Sends prepared 64-byte frames as fast as one core can, in one of two ways.

`Generator` sends each frame by itself through AF_XDP. That is the work of a switch, so it outruns
only one that has much else to do. `Trains` has the kernel cut one large packet into several frames
of its flow, which is nearly twice as quick.
"""

import ctypes
import errno
import mmap
import os
import socket
import struct
import time
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import cycle

from ..namespace import LIBC, Namespace, checked
from ..project import Failure

FRAME_LENGTH = 60
"""With its check sequence, which a veth leaves out, a frame has 64 bytes."""
STRIDE = 64
MOST_FRAMES = 1 << 20

AF_XDP, SOL_XDP = 44, 283
XDP_MMAP_OFFSETS, XDP_TX_RING, XDP_UMEM_REG, XDP_FILL_RING, XDP_COMPLETION_RING = 1, 3, 4, 5, 6
XDP_MAX_TX_SKB_BUDGET = 9
XDP_COPY, XDP_UMEM_UNALIGNED = 2, 1
TX_RING_AT, COMPLETION_RING_AT = 0x80000000, 0x180000000
RING = 1024
DESCRIPTOR = 16
BURST = 256
COUNTER_RANGE = 1 << 32

TRAIN = 16
TRAIN_OF_A_LONE_FLOW = 64
SOL_PACKET, PACKET_VNET_HDR = 263, 15
TRANSPORT_AT, PROTOCOL_AT = 34, 23
SEGMENTED = {socket.IPPROTO_TCP: (1, 20, 16), socket.IPPROTO_UDP: (5, 8, 6)}
"""For each protocol: virtio's name for its segmentation, its header's length, its checksum."""


def _flood_for(seconds: float, send: Callable[[], None]) -> int:
    """Sends again and again from the last processor, and returns how often."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    try:
        sends, end = 0, time.monotonic() + seconds
        while time.monotonic() < end:
            send()
            sends += 1
        return sends
    finally:
        os.sched_setaffinity(0, allowed)


class Trains:
    def __init__(self, host: Namespace, interface: str) -> None:
        host.run("ethtool", "-K", interface, "tx", "off")
        with host.entered():
            self._socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        self._socket.setsockopt(SOL_PACKET, PACKET_VNET_HDR, 1)
        self._socket.bind((interface, 0))
        self._trains: Iterator[bytes] = iter(())
        self._length = TRAIN

    def load(self, frames: list[bytes]) -> None:
        """Takes frames of TCP and UDP."""
        self._length = TRAIN_OF_A_LONE_FLOW if len(frames) == 1 else TRAIN
        self._trains = cycle([self._train_of(frame) for frame in frames])

    def _train_of(self, frame: bytes) -> bytes:
        kind, length, checksum = SEGMENTED[frame[PROTOCOL_AT]]
        headers = TRANSPORT_AT + length
        offload = struct.pack(
            "=BBHHHH", 1, kind, headers, len(frame) - headers, TRANSPORT_AT, checksum
        )
        return offload + frame[:headers] + frame[headers:] * self._length

    def send_for(self, seconds: float) -> int:
        """Returns how many frames it sent."""
        return _flood_for(seconds, self._send_trains) * BURST

    def _send_trains(self) -> None:
        send, trains = self._socket.send, self._trains
        for _ in range(BURST // self._length):
            send(next(trains))

    def __enter__(self) -> "Trains":
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()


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
        # A kernel that refuses this sends 32 frames a call.
        with suppress(OSError):
            self._socket.setsockopt(SOL_XDP, XDP_MAX_TX_SKB_BUDGET, BURST)
        offsets = struct.unpack("16Q", self._socket.getsockopt(SOL_XDP, XDP_MMAP_OFFSETS, 128))
        self._sending = _Ring(self._socket, TX_RING_AT, *offsets[4:7])
        self._completed = _Ring(self._socket, COMPLETION_RING_AT, *offsets[12:15])
        place = struct.pack("HHIII", AF_XDP, XDP_COPY, interface_index, 0, 0)
        # The kernel frees a queue a moment after its last socket has closed.
        for _ in range(100):
            bound = LIBC.bind(self._socket.fileno(), place, len(place))
            if bound == 0 or ctypes.get_errno() != errno.EBUSY:
                break
            time.sleep(0.02)
        checked(bound)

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
        """Returns how many frames it sent."""
        return _flood_for(seconds, self._send_burst) * BURST

    def _send_burst(self) -> None:
        sending, size = self._sending, BURST * DESCRIPTOR
        at = sending.producer[0] % RING * DESCRIPTOR
        sending.entries[at : at + size] = self._descriptors[self._next : self._next + size]
        self._next = (self._next + size) % len(self._descriptors)
        sending.producer[0] = (sending.producer[0] + BURST) % COUNTER_RANGE
        for _ in range(1000 * BURST):
            # The kernel may stop early, or drop a frame; the ring says how far it got.
            with suppress(OSError):
                self._socket.send(b"", socket.MSG_DONTWAIT)
            self._completed.consumer[0] = self._completed.producer[0]
            if sending.consumer[0] == sending.producer[0]:
                return
        raise Failure("the kernel takes no more frames from the traffic generator")

    def __enter__(self) -> "Generator":
        return self

    def __exit__(self, *_: object) -> None:
        # A ring that is still mapped would keep the queue.
        del self._sending, self._completed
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
