"""A server that we start, watch through its output, and end by its id."""

import ctypes
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from typing import IO

from .namespace import LIBC
from .project import Failure
from .waiting import wait_until


def processor_seconds(pids: Sequence[int]) -> float:
    """What some processes have used, with their threads that have ended."""
    total, clock = 0.0, ctypes.c_int()
    for pid in pids:
        if error := LIBC.clock_getcpuclockid(pid, ctypes.byref(clock)):
            raise OSError(error, os.strerror(error))
        total += time.clock_gettime(clock.value)
    return total


class Server:
    """Starts at once. Leaving a `with` block stops it."""

    def __init__(self, name: str, command: Sequence[object]) -> None:
        self.name = name
        self._command = [str(word) for word in command]
        self.start()

    def start(self) -> None:
        """Starts it again, once it has ended."""
        self._log: IO[bytes] = tempfile.TemporaryFile("ab+")  # noqa: SIM115
        # A session of its own keeps Ctrl-C at the Mininet prompt from ending it.
        self.process = subprocess.Popen(
            self._command,
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
            start_new_session=True,
        )

    def output(self) -> str:
        """Any thread may ask."""
        log = self._log.fileno()
        return os.pread(log, os.fstat(log).st_size, 0).decode(errors="replace")

    def await_output(self, text: str, seconds: float = 60) -> None:
        def has_said_it() -> bool:
            if self.process.poll() is not None:
                raise Failure(f"{self.name} ended: {self.output().strip()[-2000:]}")
            return text in self.output()

        wait_until(f"{self.name} to start", has_said_it, seconds)

    def await_ready(self, seconds: float = 60) -> None:
        """The leading space tells the word from the "already" of an error."""
        self.await_output(" ready", seconds)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.kill()

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
