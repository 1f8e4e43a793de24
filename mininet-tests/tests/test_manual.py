"""The manual's commands run, its flags exist, its Java compiles and its links lead somewhere."""

import os
import re
import subprocess
from functools import cache

import pytest

from bloomgate_mininet.project import LAUNCHER, ROOT, bloomgate

PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").glob("*.md")])
# These run until stopped, take minutes or need the reader's own files; other tests run them.
RUN_ELSEWHERE = re.compile(r"sudo|DIR|FILE|bloomgate (controller|bench|reproduce|package|test)|mvn")
POLICY_COMMANDS = ("load", "diff", "add", "remove", "show", "hits")
NESTED = (
    *(f"policy {name}" for name in POLICY_COMMANDS),
    "port add",
    "port remove",
    "bench network",
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def runnable(page):
    return "".join(block for block in blocks(page, "sh") if not RUN_ELSEWHERE.search(block))


@cache
def help_of(command):
    return bloomgate(*command.split(), "--help")


@pytest.mark.parametrize("page", filter(runnable, PAGES), ids=lambda page: page.name)
def test_the_commands_run(page, controller, tmp_path):
    (tmp_path / "bloomgate").symlink_to(LAUNCHER)
    strict_curl = 'curl() { command curl --fail-with-body "$@"; }\n'
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", strict_curl + runnable(page)],
        cwd=tmp_path,
        env=os.environ | controller.environment | {"STATE": str(controller.state)},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr + done.stdout[-2000:]


def test_every_flag_that_follows_a_command_exists():
    unknown = []
    for page in PAGES:
        text = page.read_text().replace("\\\n", " ")
        for line in re.findall(r"\./bloomgate ([a-z][^`|#>)\n]*)", text):
            command = next((name for name in NESTED if line.startswith(name)), line.split()[0])
            flags = re.findall(r"(?<= )--[a-z-]+", line)
            unknown += [(page.name, command, f) for f in flags if f not in help_of(command)]
    assert unknown == []


def test_the_library_example_runs_on_the_library_alone(tmp_path):
    source = tmp_path / "Example.java"
    source.write_text(blocks(ROOT / "docs/filters.md", "java")[0])
    (library,) = (ROOT / "filters/target").glob("bloomgate-filters-*[0-9].jar")
    java = os.path.join(os.environ["JAVA_HOME"], "bin/java")
    assert subprocess.check_output([java, "-cp", library, source], timeout=120) == b"true\nfalse\n"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, link))
    assert broken == []
