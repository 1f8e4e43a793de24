"""Several controllers with one replicated policy, of which one serves the switches."""

import secrets
from collections.abc import Container, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from mininet.net import Mininet
from mininet.topo import Topo

from .controller import Controller
from .network import network
from .waiting import wait_until


class Cluster(ExitStack):
    """Starts its nodes at once, on loopback, each with ports ten above those of the last."""

    def __init__(
        self, folder: Path, size: int, first_offset: int = 0, absent: Container[int] = ()
    ) -> None:
        """The nodes at the `absent` places, counted from 0, wait for `start`."""
        super().__init__()
        self._folder = folder
        self._offsets = [first_offset + 10 * place for place in range(size)]
        self._password = secrets.token_hex(16)
        self.nodes: list[Controller] = []
        for place in range(size):
            if place not in absent:
                self.start(place)

    def await_ready(self) -> None:
        for node in self.nodes:
            node.await_ready()

    def living(self) -> list[Controller]:
        return [node for node in self.nodes if node.process.poll() is None]

    def active(self) -> Controller:
        """Waits until a living node says in the statistics that it serves the switches."""

        def find() -> Controller | None:
            by_address = {f"127.0.0.1:{node.rest_port}": node for node in self.living()}
            return by_address.get(self.living()[0].rest.statistics()["active-node"])

        return wait_until("a node to be elected", find, 120)

    @contextmanager
    def network(self, topo: Topo, **options: Any) -> Iterator[Mininet]:
        """A network whose switches know every node, and have been placed by the active one."""
        first, *others = (6653 + offset for offset in self._offsets)
        flags = " ".join(f"--controller tcp:127.0.0.1:{port}" for port in others)
        with network(topo, first, opts=flags, **options) as net:
            active = self.active()
            active.await_switches(net)
            wait_until(
                "the node to start caching",
                lambda: all(each["entries-agree"] for each in active.rest.switches().values()),
            )
            yield net

    def start(self, place: int) -> Controller:
        offset = self._offsets[place]
        state = self._folder / f"node-{offset}"
        state.mkdir(mode=0o700, parents=True, exist_ok=True)
        (state / "admin-password").write_text(self._password)
        members = ",".join(f"127.0.0.1:{2550 + other}" for other in self._offsets)
        flags = ["--cluster", members, "--cluster-port", 2550 + offset, "--ssh-port", 8101 + offset]
        node = Controller(state, *flags, rest_port=8181 + offset, openflow_port=6653 + offset)
        self.enter_context(node)
        self.nodes.append(node)
        return node

    def __enter__(self) -> "Cluster":
        return self
