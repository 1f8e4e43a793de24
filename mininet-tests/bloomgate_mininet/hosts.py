"""Two hosts with their default offloads, on either side of a switch or of a bare wire."""

import hashlib
import random
import socket
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from .namespace import Namespace
from .standalone import Wiring

INTERFACE = "eth0"
SENDER_ADDRESS, RECEIVER_ADDRESS = "10.0.0.1", "10.0.0.2"
PORTS = ("port1", "port2")
BOTH_WAYS = ("in_port=1,actions=output:2", "in_port=2,actions=output:1")


@dataclass(frozen=True)
class Hosts:
    sender: Namespace
    middle: Namespace
    receiver: Namespace

    @property
    def wiring(self) -> Wiring:
        return Wiring(self.middle, PORTS)

    def plug_in(self, number: int) -> None:
        """Makes the link between a port and its host."""
        self.middle.link(PORTS[number - 1], INTERFACE, (self.sender, self.receiver)[number - 1])
        self.configure(number)

    def configure(self, number: int) -> None:
        host = (self.sender, self.receiver)[number - 1]
        host.run("ip", "link", "set", INTERFACE, "address", f"02:00:00:00:00:0{number}")
        host.run("ip", "address", "add", f"10.0.0.{number}/24", "dev", INTERFACE)

    def carries_intact(
        self, size: int, dialled: str = RECEIVER_ADDRESS, dialled_port: int = 7000
    ) -> bool:
        """Sends random bytes by TCP to the receiver's port 7000, and compares what arrives."""
        data = random.Random(size).randbytes(size)
        family = socket.AF_INET6 if ":" in dialled else socket.AF_INET
        with self.receiver.entered():
            listener = socket.create_server(("", 7000), family=family)
        with self.sender.entered():
            client = socket.socket(family)
        listener.settimeout(60)
        client.settimeout(60)

        def digest_of_arrivals() -> bytes:
            connection, _ = listener.accept()
            connection.settimeout(60)
            digest = hashlib.sha256()
            with connection:
                while chunk := connection.recv(1 << 20):
                    digest.update(chunk)
            return digest.digest()

        with listener, client, ThreadPoolExecutor(1) as thread:
            arrived = thread.submit(digest_of_arrivals)
            client.connect((dialled, dialled_port))
            client.sendall(data)
            client.shutdown(socket.SHUT_WR)
            return arrived.result() == hashlib.sha256(data).digest()


@contextmanager
def two_hosts(switched: bool = True) -> Iterator[Hosts]:
    with Namespace() as sender, Namespace() as middle, Namespace() as receiver:
        hosts = Hosts(sender, middle, receiver)
        if not switched:
            sender.link(INTERFACE, INTERFACE, receiver)
        for number in (1, 2):
            (hosts.plug_in if switched else hosts.configure)(number)
        yield hosts
