"""The switches that are compared, with their settings, and what the kernel knows of them."""

import os
import re
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from ..standalone import RunningSwitch, Wiring, agent, open_vswitch
from .results import OURS, OVS

TCAM_ENTRIES = 200_000

OVS_SETTINGS = (
    # Without it, hosts with their default offloads cannot even connect.
    "userspace-tso-enable=true",
    # Every cache, large enough for the traffic, and kept warm between rounds.
    "smc-enable=true",
    "flow-limit=2000000",
    "max-idle=600000",
)

Starter = Callable[[Wiring], AbstractContextManager[RunningSwitch]]

SWITCHES: dict[str, Starter] = {
    OURS: lambda wiring: agent(wiring, "--tcam", TCAM_ENTRIES),
    OVS: lambda wiring: open_vswitch(wiring, settings=OVS_SETTINGS),
}

# When nearly every packet starts a flow, filling the caches costs more than they save.
UNCACHED_OVS = f"{OVS}, caches off"
STARTERS: dict[str, Starter] = SWITCHES | {
    UNCACHED_OVS: lambda wiring: open_vswitch(wiring, settings=[OVS_SETTINGS[0], "flow-limit=0"])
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


def processor_seconds(pids: Sequence[int]) -> float:
    threads = [path for pid in pids for path in Path(f"/proc/{pid}/task").glob("*/schedstat")]
    return sum(int(path.read_text().split()[0]) for path in threads) / 1e9


def resident_megabytes(pids: Sequence[int]) -> float:
    statuses = "".join(Path(f"/proc/{pid}/status").read_text() for pid in pids)
    return sum(map(int, re.findall(r"VmRSS:\s+(\d+)", statuses))) * 1024 / 1e6
