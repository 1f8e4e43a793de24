"""Network namespaces that a thread can step into, for rigs too plain to need Mininet."""

import ctypes
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .project import Failure

CLONE_NEWNET = 0x40000000
OWN_NAMESPACE = "/proc/thread-self/ns/net"
LIBC = ctypes.CDLL(None, use_errno=True)


def checked(result: int) -> int:
    """Passes on the result of a C call, unless it is a failure."""
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def run(*command: object, text: str = "", seconds: float = 300) -> str:
    """Runs a program in the calling thread's namespace, and returns its standard output."""
    words = [str(word) for word in command]
    done = subprocess.run(
        words, input=text, capture_output=True, text=True, timeout=seconds, check=False
    )
    if done.returncode != 0:
        raise Failure(f"{' '.join(words)} failed: {(done.stderr or done.stdout).strip()[-1000:]}")
    return done.stdout


@contextmanager
def _returning_afterwards() -> Iterator[None]:
    with open(OWN_NAMESPACE) as home:
        try:
            yield
        finally:
            checked(LIBC.setns(home.fileno(), CLONE_NEWNET))


class Namespace:
    """Has loopback and no IPv6, so its interfaces send nothing unasked."""

    def __init__(self) -> None:
        with _returning_afterwards():
            checked(LIBC.unshare(CLONE_NEWNET))
            self._descriptor = os.open(OWN_NAMESPACE, os.O_RDONLY)
            self.allow_ipv6(False)
            run("ip", "link", "set", "lo", "up")

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Sockets and processes made within the block belong to this namespace, and stay there."""
        with _returning_afterwards():
            checked(LIBC.setns(self._descriptor, CLONE_NEWNET))
            yield

    def run(self, *command: object) -> str:
        with self.entered():
            return run(*command)

    def allow_ipv6(self, allowed: bool) -> None:
        """Decides for the interfaces that are made from now on."""
        with self.entered():
            setting = Path("/proc/sys/net/ipv6/conf/default/disable_ipv6")
            if setting.exists():
                setting.write_text(str(int(not allowed)))

    def link(self, name: str, peer: str, far: "Namespace | None" = None, mtu: int = 1500) -> None:
        """Makes a veth pair and brings it up. The peer lies in `far`, or here too."""
        far = far or self
        place = f"/proc/{os.getpid()}/fd/{far._descriptor}"
        pair = f"{name} mtu {mtu} up type veth peer name {peer} mtu {mtu} netns {place}"
        self.run("ip", "link", "add", "name", *pair.split())
        far.run("ip", "link", "set", "dev", peer, "up")

    def received_packets(self, interface: str) -> int:
        with self.entered():
            lines = Path("/proc/thread-self/net/dev").read_text().splitlines()
        rows = [line.replace(":", " ").split() for line in lines]
        return next(int(row[2]) for row in rows if row[0] == interface)

    def __enter__(self) -> "Namespace":
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._descriptor)
