"""Waiting for a condition, with a deadline."""

import time
from collections.abc import Callable
from typing import TypeVar

from .project import Failure

Value = TypeVar("Value")


def wait_until(what: str, probe: Callable[[], Value | None], seconds: float = 60) -> Value:
    """Returns the probe's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise Failure(f"gave up after {seconds:g} s of waiting for {what}")
        time.sleep(0.05)
    return value
