"""The Debian package under a real systemd, in a root that is thrown away.

The tests are steps on one machine, in order.
"""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from bloomgate_mininet.namespace import run
from bloomgate_mininet.processes import Server
from bloomgate_mininet.project import bloomgate
from bloomgate_mininet.waiting import wait_until

pytestmark = pytest.mark.long

UNITS = ("bloomgate-controller", "bloomgate-switch")
TLS = "/etc/bloomgate/tls"
ADDRESS = "192.0.2.1"


class Machine:
    def __init__(self, init):
        self.init = init

    def __call__(self, script):
        """What a script of root's prints there, its errors included."""
        enter = ["nsenter", "--all", "--target", self.init, "env", "-i", "PATH=/usr/sbin:/usr/bin"]
        done = subprocess.run(
            [*enter, "bash", "-ec", script],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stdout
        return done.stdout

    def property(self, unit, name):
        return self(f"systemctl show --value -p {name} {unit}").strip()

    def await_log(self, unit, text, seconds=60):
        try:
            wait_until(text, lambda: text in self(f"sleep 1; journalctl -u {unit}"), seconds)
        finally:
            print(self(f"journalctl -n 20 -u {unit}"))


@contextmanager
def control_group(folder):
    """A new one, since systemd rearranges the group that it starts in."""
    run("mount", "--no-mtab", "-t", "cgroup2", "none", folder)
    group = folder / f"bloomgate-test-{os.urandom(4).hex()}"
    group.mkdir()
    try:
        yield group
    finally:
        wait_until("its end", lambda: "populated 0" in (group / "cgroup.events").read_text())
        for inner, _, _ in os.walk(group, topdown=False):
            os.rmdir(inner)
        run("umount", "--no-mtab", folder)


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    packages = tmp_path_factory.mktemp("packages")
    bloomgate("package", packages)
    with control_group(tmp_path_factory.mktemp("groups")) as group:
        command = ["sh", "-c", 'echo $$ >"$0/cgroup.procs" && exec "$@"', group, "unshare"]
        command += ["--mount", "--pid", "--net", "--uts", "--ipc", "--cgroup", "--kill-child"]
        command += [Path(__file__).with_name("boot_systemd.sh"), tmp_path_factory.mktemp("root")]
        systemd = Server("systemd", command)

        def booted():
            assert systemd.process.poll() is None, systemd.output()
            init = group / "init.scope/cgroup.procs"
            pids = init.read_text().split() if init.exists() else []
            return next((pid for pid in pids if int(pid) != systemd.process.pid), None)

        try:
            there = Machine(wait_until("systemd", booted))
            state = "systemctl is-active bare.target || true"
            wait_until("the boot", lambda: there(state) == "active\n")
            (package,) = packages.glob("*.deb")
            Path(f"/proc/{there.init}/root/tmp/bloomgate.deb").write_bytes(package.read_bytes())
            yield there
        finally:
            systemd.kill()


def test_installing_says_so_if_there_is_no_java_21(machine):
    machine("mkdir -p /usr/lib/jvm; mount -t tmpfs none /usr/lib/jvm")
    assert "need Java 21" in machine("dpkg -i /tmp/bloomgate.deb")

    java = Path(os.environ["JAVA_HOME"])
    machine("chmod o+x " + " ".join(f"'{folder}'" for folder in java.parents))
    machine(f"echo 'JAVA_HOME=\"{java}\"' >>/etc/default/bloomgate")
    assert "Java" not in machine("/var/lib/dpkg/info/bloomgate.postinst configure")


def test_the_switch_starts_with_no_files_for_tls(machine):
    machine("systemctl start bloomgate-switch")
    machine.await_log("bloomgate-switch", " ready")
    machine("systemctl stop bloomgate-switch")


def test_a_late_address_and_interface_are_waited_for_and_tls_works(machine):
    identity = f"--certificate {TLS}/switch.pem --private-key {TLS}/switch.key"
    identity += f" --ca-cert {TLS}/ca.pem"
    machine(f"""
        bloomgate certificates {TLS}
        cat >>/etc/default/bloomgate <<END
BLOOMGATE_CONTROLLER_OPTS="{os.environ["BLOOMGATE_CONTROLLER_OPTS"]}"
CONTROLLER_ARGUMENTS="--bind {ADDRESS} --tls {TLS}"
SWITCH_ARGUMENTS="--dpid 77 --port late --controller ssl:{ADDRESS}:6653 {identity}"
END
        systemctl enable --now {" ".join(UNITS)}""")
    machine.await_log("bloomgate-controller", f"has the address {ADDRESS}")
    machine.await_log("bloomgate-switch", "no Ethernet interface")

    machine(f"ip link add late up type veth peer name far; ip address add {ADDRESS}/32 dev lo")

    machine.await_log("bloomgate-controller", f"OpenFlow at ssl:{ADDRESS}:6653", 300)
    statistics = f"""sleep 1; curl -s -u admin:$(cat /var/lib/bloomgate/admin-password) \
        http://{ADDRESS}:8181/rests/data/bloomgate:statistics/switch=77"""
    wait_until("the switch", lambda: '"healthy":true' in machine(statistics))
    for unit in UNITS:
        seen = machine(f"ls /proc/{machine.property(unit, 'MainPID')}/root{TLS}").split()
        own = unit.removeprefix("bloomgate-")
        assert seen == ["ca.pem", f"{own}.key", f"{own}.pem"]


def test_removing_the_package_stops_both_and_keeps_the_state(machine):
    processes = [machine.property(unit, "MainPID") for unit in UNITS]
    assert "0" not in processes

    machine("dpkg --remove bloomgate")
    for process in processes:
        machine(f"test ! -e /proc/{process}")

    machine("dpkg --purge bloomgate")
    assert "bloomgate" not in machine("ls -R /etc/systemd/system")
    machine(f"test -s /var/lib/bloomgate/admin-password -a -s {TLS}/ca.key")
