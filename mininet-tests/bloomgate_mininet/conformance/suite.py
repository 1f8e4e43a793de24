"""Reads the tester's cases from a folder or a tar archive."""

import json
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from ..project import Failure

GROUPS = ("action", "match", "group", "meter")
DEFAULT_RATE, DEFAULT_SECONDS = 1000, 30


@dataclass(frozen=True)
class Case:
    name: str
    """Its file and its place there, such as match/11_IPV4_SRC#3."""
    definition: dict[str, Any]

    @property
    def group(self) -> str:
        return self.name.split("/")[0]

    @property
    def description(self) -> str:
        return str(self.definition.get("description", ""))

    @property
    def packets_per_second(self) -> int:
        """The traffic that it measures, or 0 if it sends single packets."""
        return max((stream.get("pktps", DEFAULT_RATE) for stream in self._streams()), default=0)

    @property
    def traffic_seconds(self) -> int:
        return sum(stream.get("duration_time", DEFAULT_SECONDS) for stream in self._streams())

    def _streams(self) -> list[dict[str, int]]:
        inputs = [test["ingress"] for test in self.definition["tests"]]
        return [each["packets"] for each in inputs if isinstance(each, dict)]


def read_cases(source: Path) -> list[Case]:
    cases = []
    try:
        for path, content in sorted(_files(source)):
            start = next((i for i, part in enumerate(path.parts) if part in GROUPS), None)
            if start is not None:
                cases += _cases_of("/".join(path.with_suffix("").parts[start:]), content)
    except (OSError, EOFError, tarfile.TarError) as error:
        cause = error.strerror if isinstance(error, OSError) else "not a whole tar archive"
        raise Failure(f"cannot read the cases in {source}: {cause}", 2) from error
    if not cases:
        raise Failure(f"{source} has no .json files in folders named {', '.join(GROUPS)}", 2)
    return cases


def _cases_of(name: str, content: bytes) -> list[Case]:
    try:
        definitions = [each for each in json.loads(content) if not isinstance(each, str)]
        cases = [Case(f"{name}#{place}", each) for place, each in enumerate(definitions, 1)]
        if any(case.traffic_seconds < 0 for case in cases):
            raise ValueError("a negative duration")
    except (ValueError, TypeError, KeyError) as error:
        raise Failure(f"{name}.json is not a file of the tester's cases: {error}", 2) from error
    return cases


def _files(source: Path) -> Iterator[tuple[PurePosixPath, bytes]]:
    if source.is_dir():
        for path in source.rglob("*.json"):
            yield PurePosixPath(path.relative_to(source.parent)), path.read_bytes()
        return
    with tarfile.open(source) as archive:
        for member in archive:
            if member.name.endswith(".json") and (content := archive.extractfile(member)):
                yield PurePosixPath(member.name), content.read()
