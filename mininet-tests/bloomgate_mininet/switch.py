"""The Bloomgate agent as a Mininet switch."""

import os
import subprocess
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mininet.log import warn
from mininet.node import Switch

from .processes import Server
from .project import LAUNCHER, Failure, bloomgate

FLAGS = ("tcam", "filter", "filter_bits", "filter_seed", "engine", "audit", "fail_mode", "send")

# OVSSwitch's arguments, each with the values that the agent can honour and why it can no others.
OVS_ARGUMENTS: dict[str, tuple[tuple[object, ...], str]] = {
    "datapath": (
        ("kernel", "user"),
        "it is kernel or user, and the agent is its own in both cases",
    ),
    "inband": ((False,), "the agent has no in-band control"),
    "stp": ((False,), "the agent has no spanning tree"),
    "reconnectms": ((None, 0, 1000), "the agent chooses its own waits, of up to 2 s"),
    "batch": ((False, True), "it is True or False"),
    "failMode": (("secure", "standalone"), "it is secure or standalone"),
}


class BloomgateSwitch(Switch):
    """Takes each of `FLAGS` as the agent's flag of that name, and any others as `opts`.

    It takes OVSSwitch's arguments too, and refuses a value that it cannot honour.
    """

    def __init__(self, name: str, **params: Any) -> None:
        check_ovs_arguments(name, params)
        self.flags = {flag: params.pop(flag) for flag in FLAGS if flag in params}
        self.failMode: str | None = params.get("failMode")
        if self.failMode and self.flags.setdefault("fail_mode", self.failMode) != self.failMode:
            raise Failure(f"switch {name}: failMode and fail_mode differ; give only one")
        self.agent: Server | None = None
        # Where ovs-ofctl looks for a switch that it knows by name.
        self.socket = Path(os.environ.get("OVS_RUNDIR", "/var/run/openvswitch"), f"{name}.mgmt")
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
        self.socket.parent.mkdir(parents=True, exist_ok=True)
        command += ["--listen", f"punix:{self.socket}"]
        for flag, value in self.flags.items():
            command += ["--" + flag.replace("_", "-"), str(value)]
        self.agent = Server(f"switch {self.name}", command + self.opts.split())
        threading.Thread(target=show_refused_controllers, args=[self.agent], daemon=True).start()

    @classmethod
    def batchStartup(cls, switches: Sequence["BloomgateSwitch"]) -> Sequence["BloomgateSwitch"]:
        """Mininet calls this once all have been started, so they boot side by side."""
        for switch in switches:
            switch.await_ready()
        return switches

    @classmethod
    def batchShutdown(cls, switches: Sequence["BloomgateSwitch"]) -> Sequence["BloomgateSwitch"]:
        """They end side by side. None is returned, so Mininet still waits for each in `stop`."""
        for switch in switches:
            if switch.agent:
                switch.agent.process.terminate()
        return []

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
        """Whether the agent holds a connection to a controller, or, as in OVSSwitch, needs none."""
        if self.failMode == "standalone":
            return True
        sockets = subprocess.check_output(["ss", "-Htnp", "state", "established"], text=True)
        return self.agent is not None and f"pid={self.agent.process.pid}," in sockets

    def dpctl(self, command: str, *arguments: str) -> str:
        self.await_ready()
        return str(self.cmd("ovs-ofctl -O OpenFlow13", command, f"unix:{self.socket}", *arguments))


def check_ovs_arguments(name: str, params: dict[str, Any]) -> None:
    for argument, (values, reason) in OVS_ARGUMENTS.items():
        if argument in params and params[argument] not in values:
            raise Failure(f"switch {name} cannot take {argument}={params[argument]}: {reason}")
    protocols = params.get("protocols")
    if protocols and "OpenFlow13" not in protocols:
        raise Failure(f"switch {name} cannot take protocols={protocols}: it speaks only OpenFlow13")


def show_refused_controllers(agent: Server) -> None:
    """Says once why the agent hung up on a controller, which Mininet alone would never tell."""
    shown: set[str] = set()
    while agent.process.poll() is None:
        for line in agent.output().splitlines():
            _, controller, reason = line.partition("controller ")
            reason = reason.partition(" (after ")[0]
            if ("does not offer" in reason or "TLS failed" in reason) and reason not in shown:
                shown.add(reason)
                warn(f"*** {agent.name}: {controller}{reason}\n")
        time.sleep(1)


def silence_ipv6(interface: str) -> None:
    """Else the kernel would send neighbour discovery of its own out of the switch's ports."""
    setting = Path("/proc/sys/net/ipv6/conf", interface, "disable_ipv6")
    if setting.exists():
        setting.write_text("1")
