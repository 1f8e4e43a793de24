"""Open vSwitch with its default settings, as a Mininet switch that needs no kernel module."""

from collections.abc import Sequence
from typing import Any

from mininet.node import Switch

from ..namespace import run
from ..standalone import Daemons, bridge_commands
from ..switch import silence_ipv6


class StockSwitch(Switch):
    """A bridge of the given daemons. It ignores the options that only our switch has."""

    def __init__(self, name: str, daemons: Daemons, **params: Any) -> None:
        self.daemons = daemons
        super().__init__(name, **params)

    def start(self, controllers: Sequence[Any]) -> None:
        ports = {number: each.name for each, number in self.ports.items() if each.name != "lo"}
        for interface in ports.values():
            silence_ipv6(interface)
        targets = [f"tcp:{controller.IP()}:{controller.port}" for controller in controllers]
        self.daemons.vsctl(
            bridge_commands(self.name, int(self.dpid, 16), ports),
            f"-- set-controller {self.name} ptcp:{self.listenPort}:127.0.0.1",
            *targets,
        )

    def dpctl(self, command: str, *arguments: str) -> str:
        target = f"tcp:127.0.0.1:{self.listenPort}"
        return run("ovs-ofctl", "-O", "OpenFlow13", "--no-names", command, target, *arguments)
