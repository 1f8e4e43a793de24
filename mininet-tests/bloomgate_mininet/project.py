"""Where the project's parts are, and how to run its commands."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAUNCHER = ROOT / "bloomgate"


class Failure(Exception):
    """A run went wrong in a way that one line can tell the user."""

    def __init__(self, message: str, exit_code: int = 1) -> None:
        super().__init__(message)
        self.exit_code = exit_code


def bloomgate(*arguments: object, environment: dict[str, str] | None = None) -> str:
    """Runs a command of the launcher, and returns its standard output."""
    done = subprocess.run(
        [str(LAUNCHER), *map(str, arguments)],
        env=os.environ | (environment or {}),
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        raise Failure(done.stderr.strip().removeprefix("bloomgate: "), done.returncode)
    sys.stderr.write(done.stderr)
    return done.stdout


def say(progress: str) -> None:
    print(f"bloomgate: {progress}", file=sys.stderr, flush=True)
