"""Just enough OpenFlow 1.3 to drive a switch at full speed, or to stand in for one."""

import socket
import struct
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from .project import Failure

HELLO, ERROR, ECHO_REQUEST, ECHO_REPLY, EXPERIMENTER = range(5)
FEATURES_REQUEST, FEATURES_REPLY, GET_CONFIG_REQUEST, GET_CONFIG_REPLY = range(5, 9)
SET_CONFIG, PACKET_IN, FLOW_REMOVED, PACKET_OUT, FLOW_MOD = 9, 10, 11, 13, 14
MULTIPART_REQUEST, MULTIPART_REPLY, BARRIER_REQUEST, BARRIER_REPLY = range(18, 22)
ROLE_REQUEST, ROLE_REPLY = 24, 25

CONTROLLER = 0xFFFFFFFD
ANY = NO_BUFFER = 0xFFFFFFFF
ASK_FOR_REPORTS = bytes.fromhex("ffff 0000 00000000 000000bf 00000001")
HEADER = struct.Struct("!BBHI")


class Message(NamedTuple):
    kind: int
    xid: int
    body: bytes


def message(kind: int, body: bytes = b"", xid: int = 0) -> bytes:
    return HEADER.pack(4, kind, HEADER.size + len(body), xid) + body


def field(number: int, value: bytes, mask: bytes = b"") -> bytes:
    return struct.pack("!HBB", 0x8000, number << 1 | bool(mask), len(value + mask)) + value + mask


def match(*fields: bytes) -> bytes:
    content = b"".join(fields)
    return struct.pack("!HH", 1, 4 + len(content)) + content + bytes(-(4 + len(content)) % 8)


def output(port: int) -> bytes:
    return struct.pack("!HHIH6x", 0, 16, port, 0xFFFF)


def add_flow(priority: int, fields: Sequence[bytes], actions: bytes) -> bytes:
    fixed = struct.pack("!22xHIII4x", priority, NO_BUFFER, ANY, ANY)
    apply_actions = struct.pack("!HH4x", 4, 8 + len(actions)) + actions
    return message(FLOW_MOD, fixed + match(*fields) + apply_actions)


def delete_flows(fields: Sequence[bytes]) -> bytes:
    """Of table 0, all that the match covers."""
    return message(FLOW_MOD, struct.pack("!17xB6xIII4x", 3, NO_BUFFER, ANY, ANY) + match(*fields))


def packet_out(frame: bytes, actions: bytes) -> bytes:
    fixed = struct.pack("!IIH6x", NO_BUFFER, CONTROLLER, len(actions))
    return message(PACKET_OUT, fixed + actions + frame)


def packet_in(frame: bytes, port: int, table: int = 0) -> bytes:
    """A table miss."""
    fixed = struct.pack("!IHxB8x", NO_BUFFER, len(frame), table)
    return message(PACKET_IN, fixed + match(field(0, port.to_bytes(4))) + bytes(2) + frame)


def read_packet_in(body: bytes) -> tuple[int, bytes]:
    """The port and the frame."""
    end = 16 + int.from_bytes(body[18:20])
    at = 20
    while at < end and body[at + 2] != 0:
        at += 4 + body[at + 3]
    return int.from_bytes(body[at + 4 : at + 8]), body[end + -end % 8 + 2 :]


class Connection:
    """Says hello at once, and answers echo requests as it reads."""

    def __init__(self, connected: socket.socket) -> None:
        self.socket = connected
        if connected.family != socket.AF_UNIX:
            connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connected.settimeout(120)
        self._unread = b""
        self._messages: deque[Message] = deque()
        self.send(message(HELLO))

    def send(self, messages: bytes) -> None:
        self.socket.sendall(messages)

    def read(self) -> list[Message]:
        """The messages that one read completes, which may be none."""
        arrived = self.socket.recv(1 << 18)
        if not arrived:
            raise EOFError("the other end closed the OpenFlow connection")
        data, at, messages = self._unread + arrived, 0, []
        while len(data) - at >= HEADER.size:
            _, kind, length, xid = HEADER.unpack_from(data, at)
            if length < HEADER.size:
                raise Failure(f"an OpenFlow message claims a length of {length}")
            if at + length > len(data):
                break
            if kind == ECHO_REQUEST:
                self.send(message(ECHO_REPLY, data[at + 8 : at + length], xid))
            else:
                messages.append(Message(kind, xid, data[at + 8 : at + length]))
            at += length
        self._unread = data[at:]
        return messages

    def expect(self, kind: int) -> Message:
        """Skips to the next message of this kind. An error from the switch is a failure."""
        while True:
            while not self._messages:
                self._messages.extend(self.read())
            found = self._messages.popleft()
            if found.kind == kind:
                return found
            if found.kind == ERROR:
                raise Failure(f"the switch sent the error {struct.unpack('!HH', found.body[:4])}")

    def barrier(self) -> None:
        self.send(message(BARRIER_REQUEST))
        self.expect(BARRIER_REPLY)

    def __enter__(self) -> "Connection":
        return self

    def __exit__(self, *_: object) -> None:
        self.socket.close()


def connect(target: str) -> Connection:
    """Connects to tcp:HOST:PORT or unix:PATH."""
    scheme, _, address = target.partition(":")
    if scheme == "unix":
        local = socket.socket(socket.AF_UNIX)
        local.connect(address)
        return Connection(local)
    host, _, port = address.rpartition(":")
    return Connection(socket.create_connection((host, int(port))))
