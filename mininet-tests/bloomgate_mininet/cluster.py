"""Several controllers with one replicated policy, which share the switches."""

import os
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

SPREAD = 0x9E37_79B9_7F4A_7C15
JAVA_OPTIONS = "BLOOMGATE_CONTROLLER_OPTS"
CALLS_FROM = "odl-cluster-data.pekko.remote.artery.advanced.tcp.outbound-client-hostname"


def caller_address(rest_port: int) -> str:
    """Each node calls the others from a loopback address of its own, so that it can be cut off."""
    return f"127.1.{rest_port >> 8}.{rest_port & 0xFF}"


class Cluster(ExitStack):
    """Starts its nodes at once, on loopback, each with ports ten above those of the last."""

    def __init__(
        self, folder: Path, size: int, first_offset: int = 0, absent: Container[int] = ()
    ) -> None:
        """The nodes at the `absent` places, counted from 0, wait for `start`."""
        super().__init__()
        self.folder = folder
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
        """Waits until a living node is named in the statistics as the elected one."""

        def find() -> Controller | None:
            by_address = {node.address: node for node in self.living()}
            return by_address.get(self.living()[0].rest.statistics()["active-node"])

        return wait_until("a node to be elected", find, 120)

    @contextmanager
    def network(self, topo: Topo, **options: Any) -> Iterator[Mininet]:
        """A network whose switches know every node, and have come to rest at their homes."""
        with network(topo, [6653 + offset for offset in self._offsets], **options) as net:
            wait_until(
                "the switches to be shared", lambda: self.are_at_home(len(net.switches)), 120
            )
            self.active().await_switches(net)
            yield net

    def home_of(self, switch_id: int) -> Controller:
        """The node that a switch goes to whenever both are there."""
        place = (switch_id * SPREAD % 2**64) * len(self.nodes) >> 64
        return sorted(self.nodes, key=lambda node: node.address)[place]

    def are_at_home(self, count: int) -> bool:
        """Whether there are so many switches, in step, and none is about to change its node."""
        switches = self.living()[0].rest.switches()
        return len(switches) == count and all(
            switch["entries-agree"]
            and (
                self.home_of(number) not in self.living()
                or switch["node"] == self.home_of(number).address
            )
            for number, switch in switches.items()
        )

    def start(self, place: int, **environment: object) -> Controller:
        offset = self._offsets[place]
        state = self.folder / f"node-{offset}"
        state.mkdir(mode=0o700, parents=True, exist_ok=True)
        (state / "admin-password").write_text(self._password)
        options = [os.environ.get(JAVA_OPTIONS, ""), *self.java_options(place)]
        node = Controller(
            state,
            *("--cluster-port", 2550 + offset, "--ssh-port", 8101 + offset, *self.flags()),
            rest_port=8181 + offset,
            openflow_port=6653 + offset,
            settings={JAVA_OPTIONS: " ".join(options), **environment},
        )
        self.enter_context(node)
        self.nodes.append(node)
        return node

    @property
    def members(self) -> list[str]:
        return [f"127.0.0.1:{2550 + offset}" for offset in self._offsets]

    def flags(self) -> list[str]:
        return ["--cluster", ",".join(self.members)]

    def java_options(self, place: int) -> list[str]:
        return [f"-D{CALLS_FROM}={caller_address(8181 + self._offsets[place])}"]

    def __enter__(self) -> "Cluster":
        return self
