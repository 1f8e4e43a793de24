"""The Bloomgate agent as a Mininet switch."""

import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mininet.node import Switch

from .processes import Server
from .project import LAUNCHER, Failure, bloomgate

FLAGS = ("tcam", "filter", "filter_bits", "filter_seed", "engine", "audit", "fail_mode")


class BloomgateSwitch(Switch):
    """Takes each of `FLAGS` as the agent's flag of that name, and any others as `opts`."""

    def __init__(self, name: str, **params: Any) -> None:
        self.flags = {flag: params.pop(flag) for flag in FLAGS if flag in params}
        self.agent: Server | None = None
        super().__init__(name, **params)

    def start(self, controllers: Sequence[Any]) -> None:
        command = [str(LAUNCHER), "switch", "--dpid", f"0x{self.dpid}"]
        for interface, number in self.ports.items():
            if interface.name != "lo":
                silence_ipv6(interface.name)
                command += ["--port", f"{interface.name}={number}"]
        for controller in controllers:
            command += [
                "--controller",
                f"{controller.protocol}:{controller.IP()}:{controller.port}",
            ]
        if self.listenPort:
            command += ["--listen", f"ptcp:{self.listenPort}"]
        for flag, value in self.flags.items():
            command += ["--" + flag.replace("_", "-"), str(value)]
        self.agent = Server(f"switch {self.name}", command + self.opts.split())

    @classmethod
    def batchStartup(cls, switches: Sequence["BloomgateSwitch"]) -> Sequence["BloomgateSwitch"]:
        """Mininet calls this once all have been started, so they boot side by side."""
        for switch in switches:
            switch.await_ready()
        return switches

    def await_ready(self) -> None:
        assert self.agent, "the switch was not started"
        # The launcher may have to build first.
        self.agent.await_ready(600)

    def stop(self, deleteIntfs: bool = True) -> None:
        if self.agent:
            self.agent.stop()
        super().stop(deleteIntfs)

    def attach(self, interface: Any) -> None:
        """Adds a port to the running switch."""
        silence_ipv6(str(interface))
        self.cmd("ip link set up dev", interface)
        bloomgate("port", "add", self._listener(), f"{interface}={self.ports[interface]}")

    def detach(self, interface: Any) -> None:
        bloomgate("port", "remove", self._listener(), interface)

    def _listener(self) -> str:
        if not self.listenPort:
            raise Failure(f"switch {self.name} has no listenPort")
        return f"tcp:127.0.0.1:{self.listenPort}"

    def connected(self) -> bool:
        """Whether the agent holds a connection to a controller."""
        sockets = subprocess.check_output(["ss", "-Htnp", "state", "established"], text=True)
        return self.agent is not None and f"pid={self.agent.process.pid}," in sockets

    def dpctl(self, command: str, *arguments: str) -> str:
        return str(self.cmd("ovs-ofctl -O OpenFlow13", command, self._listener(), *arguments))


def silence_ipv6(interface: str) -> None:
    """Else the kernel would send neighbour discovery of its own out of the switch's ports."""
    setting = Path("/proc/sys/net/ipv6/conf", interface, "disable_ipv6")
    if setting.exists():
        setting.write_text("1")
