"""Runs this program again in network, process and mount namespaces of its own.

Mininet's clean-up kills processes by name and deletes files in /tmp. In here it can reach nothing
of the user's, and whatever the program starts ends with it.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from .project import ROOT

INSIDE = "BLOOMGATE_ISOLATED"
KEPT_PATHS = "BLOOMGATE_KEPT_PATHS"
PRIVATE_FOLDERS = (Path("/tmp"), Path("/run"))
UNSHARE = ["unshare", "--net", "--pid", "--mount", "--fork", "--kill-child", "--mount-proc"]


def is_inside() -> bool:
    return INSIDE in os.environ


def enter(keep: Iterable[Path] = (), descriptors: Iterable[int] = ()) -> None:
    """Returns only inside the namespaces; outside, exits with the status from inside.

    The checkout, the working folder, the shared data and `keep` stay visible, even under /tmp.
    """
    if is_inside():
        return
    if os.geteuid() != 0:
        sys.exit("bloomgate: making network interfaces needs root: run this with sudo")
    named = [os.environ.get(name) for name in ("BLOOMGATE_DATA", "JAVA_HOME", "HOME")]
    kept = [ROOT, Path.cwd(), *keep, *(Path(path) for path in named if path)]
    environment = os.environ | {
        INSIDE: "1",
        KEPT_PATHS: "\n".join(sorted({str(path.resolve()) for path in kept if path.exists()})),
        "BLOOMGATE_NO_BUILD": "1",
        "PYTHONPATH": str(ROOT / "mininet-tests"),
        "TMPDIR": "/tmp",
    }
    init = [sys.executable, "-m", __name__, sys.executable, *sys.orig_argv[1:]]
    # Ctrl-C reaches the program inside too, which decides what it means.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.stdout.flush()
    status = subprocess.call(
        ["setpriv", "--pdeathsig", "KILL", *UNSHARE, *init],
        env=environment,
        pass_fds=tuple(descriptors),
    )
    os._exit(status if status >= 0 else 1)


def _mount(*arguments: object) -> None:
    subprocess.run(["mount", "--no-mtab", *map(str, arguments)], check=True)


def _make_folders_private() -> None:
    kept = [Path(line) for line in os.environ[KEPT_PATHS].splitlines()]
    hidden = {
        path: os.open(path, os.O_PATH)
        for path in kept
        if any(folder in path.parents for folder in PRIVATE_FOLDERS)
    }
    for folder in PRIVATE_FOLDERS:
        _mount("-t", "tmpfs", "none", folder)
    for path, descriptor in hidden.items():
        source = Path(f"/proc/self/fd/{descriptor}")
        if not path.exists():
            (path if source.is_dir() else path.parent).mkdir(parents=True, exist_ok=True)
            path.touch()
            _mount("--no-canonicalize", "--rbind", f"/proc/1/fd/{descriptor}", path)
        os.close(descriptor)
    _mount("-t", "sysfs", "none", "/sys")


def _run_as_init(command: list[str]) -> int:
    _make_folders_private()
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    signal.signal(signal.SIGINT, lambda *_: None)
    program = subprocess.Popen(command, close_fds=False)
    while True:
        ended, status = os.wait()
        if ended == program.pid:
            code = os.waitstatus_to_exitcode(status)
            return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(_run_as_init(sys.argv[1:]))
