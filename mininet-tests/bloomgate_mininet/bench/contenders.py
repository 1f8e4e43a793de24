"""The switches that are compared, with their settings, and what the kernel knows of them."""

import os
import re
import signal
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path

from ..namespace import run
from ..standalone import RunningSwitch, Wiring, agent, open_vswitch
from .results import OURS, OVS

TCAM_ENTRIES = 200_000

# Every cache, large enough for the traffic, and kept warm between rounds.
CACHES = ("smc-enable=true", "flow-limit=2000000", "max-idle=600000")
# Without it, hosts with their default offloads cannot even connect.
SEGMENTATION = "userspace-tso-enable=true"

POLLING, UNFILTERED = f"{OURS}, polling", f"{OURS}, no filter"
XDP_OVS = f"{OVS} on AF_XDP"
# When nearly every packet starts a flow, filling the caches may cost more than they save.
UNCACHED_OVS = f"{XDP_OVS}, caches off"
TWO_THREADS, TWO_THREAD_OVS = f"{OURS}, two threads", f"{XDP_OVS}, two threads"

Starter = Callable[[Wiring], AbstractContextManager[RunningSwitch]]


def _ours(*flags: str) -> Starter:
    @contextmanager
    def start(wiring: Wiring) -> Iterator[RunningSwitch]:
        """Tools reach it as they do Open vSwitch, by a Unix socket."""
        with tempfile.TemporaryDirectory() as folder:
            target = f"unix:{folder}/switch"
            with agent(wiring, "--tcam", TCAM_ENTRIES, "--listen", f"p{target}", *flags) as switch:
                yield replace(switch, target=target)

    return start


def _on_af_xdp(*settings: str, threads: int = 1) -> Starter:
    def start(wiring: Wiring) -> AbstractContextManager[RunningSwitch]:
        if not os.path.ismount("/sys/fs/bpf"):
            run("mount", "--no-mtab", "-t", "bpf", "bpf", "/sys/fs/bpf")
        # The generator has the last processor.
        cores = sorted(os.sched_getaffinity(0))[:threads]
        polling = f"pmd-cpu-mask={sum(1 << core for core in cores):x}"
        ports = "type=afxdp options:xdp-mode=native"
        return open_vswitch(wiring, settings=[polling, *settings], port_settings=ports)

    return start


SWITCHES: dict[str, Starter] = {
    OURS: _ours(),
    OVS: lambda wiring: open_vswitch(wiring, settings=[SEGMENTATION, *CACHES]),
}
STARTERS: dict[str, Starter] = SWITCHES | {
    POLLING: _ours("--poll"),
    UNFILTERED: _ours("--filter", "none"),
    TWO_THREADS: _ours("--threads", "2"),
    TWO_THREAD_OVS: _on_af_xdp(*CACHES, threads=2),
    XDP_OVS: _on_af_xdp(*CACHES),
    UNCACHED_OVS: _on_af_xdp("flow-limit=0"),
}


def pause(pids: Sequence[int]) -> None:
    """Keeps a contender's housekeeping out of the other's turn."""
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)


def resume(pids: Sequence[int]) -> None:
    for pid in pids:
        os.kill(pid, signal.SIGCONT)


@contextmanager
def resumed(pids: Sequence[int]) -> Iterator[None]:
    resume(pids)
    try:
        yield
    finally:
        pause(pids)


def resident_megabytes(pids: Sequence[int]) -> float:
    statuses = "".join(Path(f"/proc/{pid}/status").read_text() for pid in pids)
    return sum(map(int, re.findall(r"VmRSS:\s+(\d+)", statuses))) * 1024 / 1e6
