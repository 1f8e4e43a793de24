"""Switches that only punt, as fast as a controller answers, in the manner of cbench."""

import itertools
import selectors
import socket
import struct
import time
from collections.abc import Sequence

from .. import openflow
from ..openflow import Message, message
from ..project import Failure

OUTSTANDING = 64
PATIENCE_SECONDS = 0.5
IPV4 = b"\x08\x00"
DESCRIPTION, GROUP_FEATURES, METER_FEATURES, PORT_DESCRIPTION = 0, 8, 11, 13
EXPERIMENTER = 0xFFFF
BAD_MULTIPART = struct.pack("!HH", 1, 2)
EXIT = openflow.output(2)[:8]


def host_address(dpid: int, port: int) -> bytes:
    return bytes([2, 0, 0, 0, dpid, port])


def announcement(source: bytes, destination: bytes) -> bytes:
    """An ARP reply, from which a controller learns where its sender is."""
    arp = bytes.fromhex("0806 0001 0800 0604 0002") + source + bytes([10, 0, *source[4:]])
    return (destination + source + arp + destination + bytes(4)).ljust(60, b"\0")


class EmulatedSwitch:
    """Has a host at each of its two ports; the first sends the frames given to the second."""

    def __init__(self, dpid: int, controller_port: int, frames: Sequence[bytes]) -> None:
        self.dpid = dpid
        self.connection = openflow.Connection(
            socket.create_connection(("127.0.0.1", controller_port))
        )
        addresses = host_address(dpid, 2) + host_address(dpid, 1)
        self._punts = itertools.cycle([openflow.packet_in(addresses + f[12:], 1) for f in frames])
        self.punting = False
        self.answers = self.wrong_answers = self.entries = 0

    def announce_hosts(self) -> None:
        for port in (2, 1, 2):
            frame = announcement(host_address(self.dpid, port), host_address(self.dpid, 3 - port))
            self.connection.send(openflow.packet_in(frame, port))

    def punt(self, count: int) -> None:
        self.connection.send(b"".join(itertools.islice(self._punts, count)))

    def serve(self) -> None:
        answers = 0
        for request in self.connection.read():
            body = request.body
            if request.kind == openflow.FLOW_MOD:
                self.entries += body[17] == 0
            elif request.kind == openflow.PACKET_OUT:
                frame = 16 + int.from_bytes(body[8:10])
                if body[frame + 12 : frame + 14] == IPV4:
                    answers += 1
                    self.wrong_answers += body[16:24] != EXIT
            else:
                self.connection.send(self._reply(request))
        self.answers += answers
        if self.punting and answers:
            self.punt(answers)

    def _reply(self, request: Message) -> bytes:
        kind, xid, body = request
        if kind == openflow.MULTIPART_REQUEST:
            part = int.from_bytes(body[:2])
            if part == EXPERIMENTER:
                return message(openflow.ERROR, BAD_MULTIPART + message(kind, body, xid)[:64], xid)
            return message(kind + 1, body[:2] + bytes(6) + self._statistics(part), xid)
        bodies = {
            openflow.FEATURES_REQUEST: struct.pack("!QIB11x", self.dpid, 0, 1),
            openflow.GET_CONFIG_REQUEST: struct.pack("!HH", 0, 0xFFFF),
            openflow.BARRIER_REQUEST: b"",
            openflow.ROLE_REQUEST: body,
        }
        return message(kind + 1, bodies[kind], xid) if kind in bodies else b""

    def _statistics(self, part: int) -> bytes:
        if part == PORT_DESCRIPTION:
            return b"".join(
                struct.pack("!I4x6s2x16s32x", port, bytes([6, 0, 0, 0, self.dpid, port]), b"port")
                for port in (1, 2)
            )
        return bytes({DESCRIPTION: 1056, GROUP_FEATURES: 40, METER_FEATURES: 16}.get(part, 0))


class Fleet:
    """Connects for the length of a `with` block."""

    def __init__(self, size: int, controller_port: int, frames: Sequence[bytes]) -> None:
        self.switches = [EmulatedSwitch(n, controller_port, frames) for n in range(1, size + 1)]
        self._selector = selectors.DefaultSelector()
        for switch in self.switches:
            self._selector.register(switch.connection.socket, selectors.EVENT_READ, switch)

    def serve_for(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            for ready, _ in self._selector.select(left):
                ready.data.serve()

    def punt_for(self, seconds: float) -> tuple[float, float]:
        """Gives the entries installed in a second, and the share of a core that the fleet took."""
        for switch in self.switches:
            switch.answers = switch.wrong_answers = switch.entries = 0
            switch.punting = True
            switch.punt(OUTSTANDING)
        busy = time.thread_time()
        self.serve_for(seconds)
        busy = time.thread_time() - busy
        answered = sum(min(switch.answers, switch.entries) for switch in self.switches)
        for switch in self.switches:
            switch.punting = False
        self._drain()
        if wrong := sum(switch.wrong_answers for switch in self.switches):
            raise Failure(f"the controller sent {wrong} packets elsewhere than to their host")
        return answered / seconds, busy / seconds

    def _drain(self) -> None:
        answers = -1
        while answers != (answers := sum(switch.answers for switch in self.switches)):
            self.serve_for(PATIENCE_SECONDS)

    def __enter__(self) -> "Fleet":
        return self

    def __exit__(self, *_: object) -> None:
        self._selector.close()
        for switch in self.switches:
            switch.connection.socket.close()
