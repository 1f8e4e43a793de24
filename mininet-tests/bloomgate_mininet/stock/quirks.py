"""What a lesser switch lacks, as refusals of requests and changes to replies."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass

from .. import openflow
from ..openflow import Message

ErrorCode = tuple[int, int]
BAD_EXPERIMENTER = (1, 3)
BAD_GOTO = (3, 2)
BAD_MASK = (4, 8)
TABLE_FULL = (5, 1)
BAD_TABLE_ID = (5, 2)

ADD, DELETE, DELETE_STRICT = 0, 3, 4
ALL_TABLES = 0xFF
GOTO_TABLE = 1
TABLE_FEATURES = b"\x00\x0c"
VENDOR_MULTIPART = b"\xff\xff"
MASKED_PORTS = {struct.pack("!HB", 0x8000, number << 1 | 1) for number in range(13, 19)}


@dataclass(frozen=True)
class Quirks:
    reorder_seed: int | None = None
    """Shuffles the changes between two barriers, and lets other messages overtake them."""
    changes_per_second: float | None = None
    port_masks: bool = True
    one_table: bool = False
    capacity: int | None = None
    """The entries of table 0, its table-miss entry included."""
    states_capacity: bool = True
    """Whether table features give the capacity, or only TABLE_FULL does."""


class FlowMod:
    def __init__(self, body: bytes) -> None:
        self.cookie, self.cookie_mask, self.table, self.command, self.priority, length = (
            struct.unpack_from("!QQBB4xH18xH", body)
        )
        self.fields = frozenset(_fields(body[44 : 40 + length]))
        self.instructions = list(_items(body[40 + length + -length % 8 :], length_at=2))


def _fields(match: bytes) -> Iterator[bytes]:
    while match:
        yield match[: 4 + match[3]]
        match = match[4 + match[3] :]


def _items(items: bytes, length_at: int) -> Iterator[bytes]:
    while items:
        length = int.from_bytes(items[length_at : length_at + 2])
        yield items[:length]
        items = items[length:]


class LesserSwitch:
    """Follows table 0 by the requests that it lets through, so it sees no other client's."""

    def __init__(self, quirks: Quirks) -> None:
        self.quirks = quirks
        self.cookies: dict[tuple[int, frozenset[bytes]], int] = {}

    def refusal(self, request: Message) -> ErrorCode | None:
        """The error for a request, or None if the real switch is to carry it out."""
        if request.kind == openflow.MULTIPART_REQUEST and request.body[:2] == VENDOR_MULTIPART:
            return BAD_EXPERIMENTER
        if request.kind != openflow.FLOW_MOD:
            return None
        change = FlowMod(request.body)
        if self.quirks.one_table and change.table not in (0, ALL_TABLES):
            return BAD_TABLE_ID
        if self.quirks.one_table and any(item[1] == GOTO_TABLE for item in change.instructions):
            return BAD_GOTO
        if not self.quirks.port_masks and any(item[:3] in MASKED_PORTS for item in change.fields):
            return BAD_MASK
        return self._follow(change) if change.table in (0, ALL_TABLES) else None

    def _follow(self, change: FlowMod) -> ErrorCode | None:
        slot = (change.priority, change.fields)
        if change.command == ADD:
            if slot not in self.cookies and len(self.cookies) == self.quirks.capacity:
                return TABLE_FULL
            self.cookies[slot] = change.cookie
        elif change.command in (DELETE, DELETE_STRICT):
            strict = change.command == DELETE_STRICT
            for held in {slot} & self.cookies.keys() if strict else list(self.cookies):
                same_cookie = not (self.cookies[held] ^ change.cookie) & change.cookie_mask
                if same_cookie and change.fields <= held[1]:
                    del self.cookies[held]
        return None

    def reply(self, real: Message) -> Message:
        """The real switch's message, as this one would have sent it."""
        body = real.body
        if real.kind == openflow.FEATURES_REPLY and self.quirks.one_table:
            body = body[:12] + b"\x01" + body[13:]
        elif real.kind == openflow.MULTIPART_REPLY and body[:2] == TABLE_FEATURES:
            body = body[:8] + b"".join(map(self._features, _items(body[8:], length_at=0)))
        return real._replace(body=body)

    def _features(self, table: bytes) -> bytes:
        if table[2] != 0:
            return b"" if self.quirks.one_table else table
        if self.quirks.capacity is None or not self.quirks.states_capacity:
            return table
        return table[:60] + self.quirks.capacity.to_bytes(4) + table[64:]
