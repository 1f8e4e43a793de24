"""OpenDaylight with Bloomgate, and networks under it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mininet.net import Mininet
from mininet.topo import Topo

from .network import network
from .processes import Server
from .project import LAUNCHER
from .rest import Rest
from .stock.proxy import Proxy
from .waiting import wait_until

BOOT_SECONDS = 300


class Controller(Server):
    """Starts at once, with its state in the given folder; `await_ready` waits for it."""

    def __init__(
        self,
        state: Path,
        *flags: object,
        rest_port: int = 8181,
        openflow_port: int = 6653,
        settings: Mapping[str, object] | None = None,
    ) -> None:
        """`settings` are variables of its environment."""
        self.state = state
        self.rest_port = rest_port
        self.openflow_port = openflow_port
        variables = [f"{name}={value}" for name, value in (settings or {}).items()]
        ports = ["--rest-port", rest_port, "--openflow-port", openflow_port]
        command = [LAUNCHER, "controller", "--state", state, *ports, *flags]
        super().__init__("the controller", ["env", *variables, *command])

    def await_ready(self, seconds: float = BOOT_SECONDS) -> None:
        super().await_ready(seconds)

    @property
    def address(self) -> str:
        """What the statistics of a cluster call it."""
        return f"127.0.0.1:{self.rest_port}"

    @property
    def rest(self) -> Rest:
        return Rest(self.rest_port, (self.state / "admin-password").read_text().strip())

    @property
    def environment(self) -> dict[str, str]:
        """What points `bloomgate policy` and `bloomgate stats` at this controller."""
        return {
            "BLOOMGATE_URL": f"http://{self.address}",
            "BLOOMGATE_PASSWORD": self.rest.password,
        }

    @contextmanager
    def network(
        self, topo: Topo, discovered: bool = True, through: Proxy | None = None, **options: Any
    ) -> Iterator[Mininet]:
        """A network whose switches have connected and, by default, had every port placed."""
        with network(topo, through.port if through else self.openflow_port, **options) as net:
            self.await_switches(net, discovered)
            yield net

    def await_switches(self, net: Mininet, discovered: bool = True) -> None:
        hosts, links = len(net.hosts), len(net.links) - len(net.hosts)

        def are_known() -> bool:
            switches = self.rest.switches().values()
            return len(switches) == len(net.switches) and (
                not discovered
                or sum(len(switch.get("edge-port", [])) for switch in switches) == hosts
                and sum(len(switch.get("link", [])) for switch in switches) == 2 * links
            )

        wait_until("the controller to know every switch", are_known)

    def __enter__(self) -> "Controller":
        return self
