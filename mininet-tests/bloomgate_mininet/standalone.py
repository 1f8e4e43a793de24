"""Bloomgate and Open vSwitch behind one face, each run by itself in a namespace."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from .namespace import Namespace, run
from .processes import Server
from .project import LAUNCHER
from .waiting import wait_until

LISTEN_PORT = 6634


@dataclass(frozen=True)
class Wiring:
    """Where a switch sits. Its ports are numbered from 1 in the order given."""

    namespace: Namespace
    interfaces: Sequence[str]
    dpid: int = 1
    controller_port: int | None = None


@dataclass(frozen=True)
class RunningSwitch:
    namespace: Namespace
    target: str
    """Where it listens for OpenFlow, as ovs-ofctl spells it."""
    servers: Sequence[Server]

    @property
    def pids(self) -> list[int]:
        return [server.process.pid for server in self.servers]

    def ofctl(self, command: str, *arguments: object, text: str = "") -> str:
        with self.namespace.entered():
            options = ["-O", "OpenFlow13", "--no-names"]
            return run("ovs-ofctl", *options, command, self.target, *arguments, text=text)

    def add_flows(self, *flows: str) -> None:
        self.ofctl("add-flows", "-", text="\n".join(flows))


@contextmanager
def agent(wiring: Wiring, *flags: object) -> Iterator[RunningSwitch]:
    port = LISTEN_PORT + wiring.dpid
    command = [LAUNCHER, "switch", "--dpid", wiring.dpid, "--listen", f"ptcp:{port}"]
    for interface in wiring.interfaces:
        command += ["--port", interface]
    if wiring.controller_port:
        command += ["--controller", f"tcp:127.0.0.1:{wiring.controller_port}"]
    with wiring.namespace.entered():
        server = Server("the switch", [*command, *flags])
    with server:
        server.await_ready()
        yield RunningSwitch(wiring.namespace, f"tcp:127.0.0.1:{port}", [server])


@dataclass(frozen=True)
class Daemons:
    """A userspace Open vSwitch, with all its files in one folder."""

    folder: Path
    servers: list[Server]

    @property
    def environment(self) -> list[str]:
        return [
            "env",
            *(f"OVS_{kind}DIR={self.folder}" for kind in ("RUN", "DB", "LOG", "SYSCONF")),
        ]

    def vsctl(self, *commands: str) -> None:
        run(*self.environment, "ovs-vsctl", "--retry", "--timeout=60", *" ".join(commands).split())

    def await_caches(self) -> None:
        """A barrier's reply does not wait for the caches to follow the flows."""
        (control,) = self.folder.glob("ovs-vswitchd.*.ctl")
        # The round that is under way may have begun before the change.
        for _ in range(2):
            run("ovs-appctl", "--target", control, "revalidator/wait")


@contextmanager
def open_vswitch_daemons(settings: Sequence[str] = ()) -> Iterator[Daemons]:
    """A namespace has room for one instance. `settings` are keys and values of its other_config."""
    with ExitStack() as stack:
        daemons = Daemons(Path(stack.enter_context(tempfile.TemporaryDirectory())), [])

        def start(name: str, *flags: str) -> None:
            command = [*daemons.environment, _program(name), *flags]
            daemons.servers.append(stack.enter_context(Server(name, command)))

        run(*daemons.environment, "ovsdb-tool", "create")
        start("ovsdb-server", f"--remote=punix:{daemons.folder}/db.sock")
        wait_until("ovsdb-server to listen", (daemons.folder / "db.sock").exists)
        configuration = [f"-- set Open_vSwitch . other_config:{each}" for each in settings]
        daemons.vsctl("--no-wait init", *configuration)
        start("ovs-vswitchd", "--disable-system", "-vconsole:warn")
        yield daemons


@contextmanager
def open_vswitch(
    *wirings: Wiring, settings: Sequence[str] = (), port_settings: str = ""
) -> Iterator[RunningSwitch]:
    """One Open vSwitch with a bridge for each wiring; yields the first."""
    namespace = wirings[0].namespace
    with ExitStack() as stack:
        with namespace.entered():
            daemons = stack.enter_context(open_vswitch_daemons(settings))
            daemons.vsctl(*(_wiring_commands(wiring, port_settings) for wiring in wirings))
        target = f"unix:{daemons.folder}/br{wirings[0].dpid}.mgmt"
        yield RunningSwitch(namespace, target, daemons.servers)


def open_vswitch_version() -> str:
    return run(_program("ovs-vswitchd"), "--version").splitlines()[0].split()[-1]


def _program(name: str) -> str:
    return shutil.which(name) or f"/usr/sbin/{name}"


def _wiring_commands(wiring: Wiring, port_settings: str) -> str:
    bridge = f"br{wiring.dpid}"
    commands = bridge_commands(bridge, wiring.dpid, dict(enumerate(wiring.interfaces, 1)))
    if port_settings:
        commands += "".join(
            f" -- set interface {each} {port_settings}" for each in wiring.interfaces
        )
    if wiring.controller_port:
        commands += f" -- set-controller {bridge} tcp:127.0.0.1:{wiring.controller_port}"
    return commands


def bridge_commands(bridge: str, dpid: int, ports: Mapping[int, str]) -> str:
    commands = [
        f"-- add-br {bridge} -- set bridge {bridge} datapath_type=netdev protocols=OpenFlow13",
        f"fail_mode=secure other-config:datapath-id={dpid:016x}",
        "other-config:disable-in-band=true",
    ]
    for number, interface in ports.items():
        commands.append(f"-- add-port {bridge} {interface}")
        commands.append(f"-- set interface {interface} ofport_request={number}")
    return " ".join(commands)
