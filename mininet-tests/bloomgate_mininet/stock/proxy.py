"""Stands between switches and their controller, and makes them behave like lesser switches."""

import random
import socket
import struct
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue

from .. import openflow
from ..openflow import Message
from .quirks import ErrorCode, LesserSwitch, Quirks

GROUP_MOD, METER_MOD = 15, 29
CHANGES = (openflow.FLOW_MOD, GROUP_MOD, METER_MOD)
ECHOES = (openflow.ECHO_REQUEST, openflow.ECHO_REPLY)
LONGEST_HOLD_SECONDS = 0.1


class Proxy:
    """Switches connect to its `port`. Whichever they are, none has Bloomgate's extension."""

    def __init__(self, controller_port: int, quirks: Quirks) -> None:
        self.controller_port = controller_port
        self.quirks = quirks
        self.sessions: list[Session] = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port: int = self._listener.getsockname()[1]
        _in_background(self._accept)

    def _accept(self) -> None:
        while True:
            switch, _ = self._listener.accept()
            try:
                controller = socket.create_connection(("127.0.0.1", self.controller_port))
            except OSError:
                switch.close()
            else:
                self.sessions.append(Session(switch, controller, self.quirks))

    @property
    def refusals(self) -> Counter[ErrorCode]:
        return sum((session.refusals for session in self.sessions), Counter())

    def __enter__(self) -> "Proxy":
        return self

    def __exit__(self, *_: object) -> None:
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        for session in self.sessions:
            session.close()


class Session:
    """One switch's connection. Its counts are for tests to read."""

    def __init__(self, switch: socket.socket, controller: socket.socket, quirks: Quirks) -> None:
        self.refusals: Counter[ErrorCode] = Counter()
        self.changes_received = 0
        self.changes_done = 0
        self.longest_backlog = 0
        """The most changes that had been received and not yet carried out."""
        self._quirks = quirks
        self._model = LesserSwitch(quirks)
        self._chance = random.Random(quirks.reorder_seed)
        self._switch, self._controller = switch, controller
        self._writing = {switch: threading.Lock(), controller: threading.Lock()}
        self._requests: SimpleQueue[Message | None] = SimpleQueue()
        self._next_change_at = 0.0
        for end in (switch, controller):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for work in (self._read_switch, self._read_controller, self._carry_out):
            _in_background(work, then=self.close)

    def _read_switch(self) -> None:
        for message in _messages(self._switch):
            self._send(self._controller, self._model.reply(message))

    def _read_controller(self) -> None:
        for message in _messages(self._controller):
            if message.kind in ECHOES:
                self._send(self._switch, message)
                continue
            self.changes_received += message.kind in CHANGES
            backlog = self.changes_received - self.changes_done
            self.longest_backlog = max(self.longest_backlog, backlog)
            self._requests.put(message)

    def _carry_out(self) -> None:
        held: list[Message] = []
        release_at = 0.0
        while True:
            try:
                request = self._requests.get(
                    timeout=max(0, release_at - time.monotonic()) if held else None
                )
            except Empty:
                self._release(held)
                continue
            if request is None:
                return
            if request.kind in CHANGES and self._quirks.reorder_seed is not None:
                release_at = release_at if held else time.monotonic() + LONGEST_HOLD_SECONDS
                held.append(request)
            else:
                if request.kind == openflow.BARRIER_REQUEST:
                    self._release(held)
                self._pass_on(request)

    def _release(self, held: list[Message]) -> None:
        self._chance.shuffle(held)
        while held:
            self._pass_on(held.pop())

    def _pass_on(self, request: Message) -> None:
        if request.kind in CHANGES:
            if self._quirks.changes_per_second:
                start = max(self._next_change_at, time.monotonic())
                self._next_change_at = start + 1 / self._quirks.changes_per_second
                time.sleep(max(0, self._next_change_at - time.monotonic()))
            self.changes_done += 1
        if error := self._model.refusal(request):
            self.refusals[error] += 1
            body = struct.pack("!HH", *error) + _bytes_of(request)[:64]
            self._send(self._controller, Message(openflow.ERROR, request.xid, body))
        else:
            self._send(self._switch, request)

    def _send(self, end: socket.socket, message: Message) -> None:
        with self._writing[end]:
            end.sendall(_bytes_of(message))

    def close(self) -> None:
        self._requests.put(None)
        for end in (self._switch, self._controller):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()


def _bytes_of(message: Message) -> bytes:
    return openflow.message(message.kind, message.body, message.xid)


def _messages(source: socket.socket) -> Iterator[Message]:
    with source.makefile("rb") as stream:
        while len(header := stream.read(openflow.HEADER.size)) == openflow.HEADER.size:
            _, kind, length, xid = openflow.HEADER.unpack(header)
            yield Message(kind, xid, stream.read(length - len(header)))


def _in_background(work: Callable[[], None], then: Callable[[], None] = lambda: None) -> None:
    def run() -> None:
        try:
            with suppress(OSError):
                work()
        finally:
            then()

    threading.Thread(target=run, daemon=True).start()
