"""Sends packets through a network, and compares each one's fate with a linear search's."""

import select
import socket
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from .network import SO_RCVBUFFORCE, host_socket, raw_socket
from .project import bloomgate
from .waiting import wait_until

RECEIVER_ADDRESS = bytes.fromhex("020000000002")
BATCH = 250
STOCK_BATCH = 50
"""Open vSwitch reads its ports through sockets that hold about 200 frames."""
DISGUISE_TAG = bytes.fromhex("81000007")
"""The outer VLAN of the packets to which --disguised gives stacked tags."""
MOST_PACKETS_PER_SECOND = 10_000
PATIENCE_SECONDS = 20.0
STRAGGLER_SECONDS = 0.3


@dataclass(frozen=True)
class Packet:
    frame: bytes
    mark: bytes | None
    """The Ethernet source that its winning rule writes; None if that rule drops it."""

    @property
    def number(self) -> bytes:
        return self.frame[-4:]


@dataclass(frozen=True)
class Sheet:
    """A policy's file, and packets with the fates that it gives them."""

    policy: Path
    packets: list[Packet]


def prepare(folder: Path, packets: int, seed: int, *flags: object) -> Sheet:
    """From the sample policy, or from the file that the flag --rules names."""
    bloomgate("fates", "--out", folder, "--packets", packets, "--seed", seed, *flags)
    rows = [line.split() for line in (folder / "packets.txt").read_text().splitlines()]
    return Sheet(
        folder / "policy.json",
        [
            Packet(bytes.fromhex(frame), None if fate == "drop" else bytes.fromhex(fate))
            for frame, fate in rows
        ],
    )


@dataclass
class Outcome:
    sent: int = 0
    delivered: int = 0
    lost: int = 0
    misdelivered: list[str] = field(default_factory=list)

    @property
    def wrong(self) -> int:
        return self.lost + len(self.misdelivered)


class Receiver:
    """A host that takes the sheet's packets, whose destination is an address of its own."""

    def __init__(self, host: Any, address: bytes = RECEIVER_ADDRESS) -> None:
        self.address = address
        self.socket = raw_socket(host)

    def announce(self, heard_by: Any, tag: bytes = b"") -> None:
        """Sends ARP until another host hears it, by when the controller knows where we are."""
        arp = bytes.fromhex("08060001080006040001") + self.address + bytes(32)
        frame = b"\xff" * 6 + self.address + tag + arp
        with closing(raw_socket(heard_by)) as listener:

            def is_heard() -> bool:
                self.socket.send(frame)
                while select.select([listener], [], [], 0.5)[0]:
                    if listener.recv(2048) == _untagged(frame):
                        return True
                return False

            wait_until("the receiver's ARP to arrive", is_heard)

    def drain(self) -> None:
        while select.select([self.socket], [], [], STRAGGLER_SECONDS)[0]:
            self.socket.recv(2048)

    def close(self) -> None:
        self.socket.close()


def send(
    packets: Sequence[Packet],
    sender: Any,
    receiver: Receiver,
    patience: float = PATIENCE_SECONDS,
    batch: int = BATCH,
) -> Outcome:
    """Sends in batches, each once the last has arrived, so that no queue overflows."""
    outcome = Outcome()
    awaited: dict[bytes, bytes] = {}
    with closing(raw_socket(sender)) as source:
        for start in range(0, len(packets), batch):
            earliest_next = time.monotonic() + batch / MOST_PACKETS_PER_SECOND
            for packet in packets[start : start + batch]:
                if packet.mark:
                    awaited[packet.number] = packet.frame[:6] + packet.mark + packet.frame[12:]
                source.send(packet.frame)
                outcome.sent += 1
            _collect(receiver.socket, awaited, outcome, earliest_next, patience)
            if awaited:
                break
    _collect(receiver.socket, awaited, outcome, time.monotonic() + STRAGGLER_SECONDS, 0)
    outcome.lost = len(awaited)
    return outcome


def _collect(
    sink: socket.socket,
    awaited: dict[bytes, bytes],
    outcome: Outcome,
    at_least_until: float,
    patience: float,
) -> None:
    while True:
        left = at_least_until + (patience if awaited else 0) - time.monotonic()
        if not select.select([sink], [], [], max(left, 0))[0]:
            return
        frame = sink.recv(2048)
        if frame[:6] != RECEIVER_ADDRESS:
            continue
        expected = awaited.pop(frame[-4:], None)
        if expected and frame == _untagged(expected):
            outcome.delivered += 1
        else:
            outcome.misdelivered.append(
                f"{frame.hex()} for {expected.hex() if expected else 'drop'}"
            )


def _untagged(frame: bytes) -> bytes:
    """The receiver's kernel takes a frame's outer tag off before a raw socket sees it."""
    return frame[:12] + frame[16:] if frame[12:14] in (b"\x81\x00", b"\x88\xa8") else frame


def datagrams_delivered(
    sender: Any, receiver: Any, address: str, port: int, size: int, patience: float = 3
) -> int:
    """How many of ten UDP datagrams get from one host's stack to the other's, whole."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    make = partial(socket.socket, family, socket.SOCK_DGRAM)
    with host_socket(sender, make) as source, host_socket(receiver, make) as sink:
        sink.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 20)
        sink.bind((address, port))
        missing = {bytes([number]) * size for number in range(10)}
        for datagram in missing:
            source.sendto(datagram, (address, port))
            # The later ones then meet the entries that the first one brought about.
            time.sleep(0.05)
        while missing and select.select([sink], [], [], patience)[0]:
            missing.discard(sink.recv(size + 1))
    return 10 - len(missing)
