"""What release 0.1.0 offered, as recorded in fixtures/surface-0.1.0.json."""

import json
import re
from pathlib import Path

SURFACE = json.loads((Path(__file__).parent / "fixtures/surface-0.1.0.json").read_text())


def keys_of(value, path=""):
    """The path of every key, such as `.filters[].name`."""
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    members = {f"{path}.{name}": member for name, member in value.items()}
    return set(members).union(*(keys_of(member, key) for key, member in members.items()))


def words_of(help_text):
    """The flags and the listed choices of a help text. Its examples promise nothing."""
    text = re.split(r"(?im)^examples?:", help_text)[0]
    usage = text.splitlines()[0]
    listed = re.findall(r"(?m)^  (?:-\w, )?([a-z-][\w-]+)", text)
    return {*listed, *re.findall(r"--[\w-]+", usage), *re.findall(r"(?<=\| )[a-z]+", usage)}


def assert_kept(name, today):
    dropped = set(SURFACE[name]) - set(today)
    assert not dropped, f"{name} has lost the release's {sorted(dropped)}"


def assert_keys_kept(command, report):
    assert_kept(f"{command} --json", keys_of(report))
