"""Switches that only punt, as fast as a controller answers, in the manner of cbench.

They describe themselves in a real switch's words, so that Bloomgate's controller keeps its copy of
each one's table and filter. They report each flow's removal, but decline to list their flows or to
give digests.
"""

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
PATIENCE_SECONDS = 0.25
IPV4 = b"\x08\x00"
FLOWS, PORT_DESCRIPTION, EXPERIMENTER = 1, 13, 0xFFFF
TREE = bytes.fromhex("000000bf 00000007")
MORE_PARTS = 1
LEARNING_TABLE = 2
BAD_MULTIPART = struct.pack("!HH", 1, 2)
EXIT = openflow.output(2)[:8]
OUTPUT_LENGTH = len(openflow.output(2))
FLOW_MOD, MATCH_AT = struct.Struct("!16xBB4xH12xH4xH"), 40
REMOVAL = struct.Struct("!8sHBB28x")
ADD, SEND_FLOW_REMOVED, BY_DELETE = 0, 1, 2


class Model:
    """A real switch with no port, and what it has answered."""

    def __init__(self, connection: openflow.Connection) -> None:
        self._connection = connection
        self._answers: dict[bytes, list[bytes]] = {}

    def parts_of_answer(self, request: bytes) -> list[bytes]:
        if request not in self._answers:
            self._connection.send(message(openflow.MULTIPART_REQUEST, request))
            parts = [self._connection.expect(openflow.MULTIPART_REPLY).body]
            while parts[-1][3] & MORE_PARTS:
                parts.append(self._connection.expect(openflow.MULTIPART_REPLY).body)
            self._answers[request] = parts
        return self._answers[request]


def host_address(dpid: int, port: int) -> bytes:
    return bytes([2, 0, 0, 0, dpid, port])


def announcement(source: bytes, destination: bytes) -> bytes:
    """An ARP reply, from which a controller learns where its sender is."""
    arp = bytes.fromhex("0806 0001 0800 0604 0002") + source + bytes([10, 0, *source[4:]])
    return (destination + source + arp + destination + bytes(4)).ljust(60, b"\0")


class EmulatedSwitch:
    """Has a host at each of its two ports; the first sends the frames given to the second."""

    def __init__(
        self, dpid: int, controller_port: int, frames: Sequence[bytes], model: Model
    ) -> None:
        self.dpid = dpid
        self._model = model
        self._configuration = struct.pack("!HH", 0, 0xFFFF)
        self._has_flows = False
        self._cookies: dict[tuple[int, int, bytes], bytes] = {}
        self.trees = 0
        self.connection = openflow.Connection(
            socket.create_connection(("127.0.0.1", controller_port))
        )
        addresses = host_address(dpid, 2) + host_address(dpid, 1)
        self._punts = itertools.cycle([openflow.packet_in(addresses + f[12:], 1) for f in frames])
        self.punting = False
        self.answers = self.wrong_answers = self.entries = 0

    def announce_hosts(self, table: int) -> None:
        for port in (2, 1, 2):
            frame = announcement(host_address(self.dpid, port), host_address(self.dpid, 3 - port))
            self.connection.send(openflow.packet_in(frame, port, table))

    def punt(self, count: int) -> None:
        self.connection.send(b"".join(itertools.islice(self._punts, count)))

    def serve(self) -> None:
        answers, replies = 0, []
        for request in self.connection.read():
            kind, _, body = request
            if kind == openflow.FLOW_MOD:
                replies.append(self._change_flow(body))
            elif kind == openflow.PACKET_OUT:
                frame = 16 + int.from_bytes(body[8:10])
                if body[frame + 12 : frame + 14] == IPV4:
                    answers += 1
                    self.wrong_answers += not body.startswith(EXIT, frame - OUTPUT_LENGTH)
            elif kind == openflow.BARRIER_REQUEST:
                replies.append(message(openflow.BARRIER_REPLY, b"", request.xid))
            elif kind == openflow.SET_CONFIG:
                self._configuration = body
            else:
                replies.append(self._reply(request))
        self.answers += answers
        if self.punting:
            replies += itertools.islice(self._punts, answers)
        if replies:
            self.connection.send(b"".join(replies))

    def _change_flow(self, body: bytes) -> bytes:
        """Returns the FLOW_REMOVED that a real switch would send, if any."""
        table, command, priority, flags, length = FLOW_MOD.unpack_from(body)
        match = body[MATCH_AT : MATCH_AT + (length + 7 & ~7)]
        self._has_flows = True
        if command == ADD:
            self.entries += table == 0
            if flags & SEND_FLOW_REMOVED:
                self._cookies[table, priority, match] = body[:8]
        elif cookie := self._cookies.pop((table, priority, match), None):
            removal = REMOVAL.pack(cookie, priority, BY_DELETE, table)
            return message(openflow.FLOW_REMOVED, removal + match)
        return b""

    def _reply(self, request: Message) -> bytes:
        kind, xid, body = request
        if kind == openflow.MULTIPART_REQUEST:
            if parts := self._statistics(body):
                return b"".join(message(kind + 1, part, xid) for part in parts)
            return message(openflow.ERROR, BAD_MULTIPART + message(kind, body, xid)[:64], xid)
        bodies = {
            openflow.FEATURES_REQUEST: struct.pack("!QIB11x", self.dpid, 0, 254),
            openflow.GET_CONFIG_REQUEST: self._configuration,
            openflow.ROLE_REQUEST: body,
        }
        return message(kind + 1, bodies[kind], xid) if kind in bodies else b""

    def _statistics(self, request: bytes) -> list[bytes]:
        """The parts of the answer, or none for a refusal."""
        kind = int.from_bytes(request[:2])
        if kind == PORT_DESCRIPTION:
            ports = (
                struct.pack("!I4x6s2x16s32x", port, bytes([6, 0, 0, 0, self.dpid, port]), b"port")
                for port in (1, 2)
            )
            return [request[:8] + b"".join(ports)]
        if kind == EXPERIMENTER and self._has_flows:
            self.trees += request.startswith(TREE, 8)
            return [request[:16]]
        return [] if kind == FLOWS else self._model.parts_of_answer(request)


class Fleet:
    """Connects for the length of a `with` block."""

    def __init__(
        self, size: int, controller_port: int, frames: Sequence[bytes], model: Model
    ) -> None:
        self.switches = [
            EmulatedSwitch(n, controller_port, frames, model) for n in range(1, size + 1)
        ]
        self._selector = selectors.DefaultSelector()
        for switch in self.switches:
            self._selector.register(switch.connection.socket, selectors.EVENT_READ, switch)

    def serve_for(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            for ready, _ in self._selector.select(left):
                ready.data.serve()

    def start_punting(self) -> None:
        for switch in self.switches:
            switch.answers = switch.wrong_answers = switch.entries = 0
            switch.punting = True
            switch.punt(OUTSTANDING)

    def count_for(self, seconds: float) -> list[float]:
        """Answers with an entry and all answers in a second, and the fleet's share of a core."""
        busy = time.thread_time()
        self.serve_for(seconds)
        busy = time.thread_time() - busy
        installed = sum(min(switch.answers, switch.entries) for switch in self.switches)
        answered = sum(switch.answers for switch in self.switches)
        return [installed / seconds, answered / seconds, busy / seconds]

    def stop_punting(self) -> None:
        for switch in self.switches:
            switch.punting = False
        self._drain()
        if wrong := sum(switch.wrong_answers for switch in self.switches):
            raise Failure(f"the controller sent {wrong} packets elsewhere than to their host")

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
