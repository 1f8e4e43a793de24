"""The launcher's own habits."""

import os
import shutil
import subprocess

import pytest

from bloomgate_mininet.project import LAUNCHER, ROOT, bloomgate


def launch(*arguments, launcher=LAUNCHER, prefix=(), **options):
    return subprocess.run(
        [*prefix, launcher, *arguments], capture_output=True, text=True, **options
    )


def listed_commands():
    listing = bloomgate("--help").split("Commands:\n")[1].split("Examples:")[0]
    return [line.split()[0] for line in listing.splitlines() if line[:2] == "  " and line[2] != " "]


def test_every_command_is_listed_and_has_help():
    commands = listed_commands()
    assert {"demo", "test", "controller", "switch", "policy", "stats", "replay"} <= set(commands)
    for command in commands:
        assert f"bloomgate {command}" in bloomgate(command, "--help"), command


def test_it_works_through_a_link_from_another_folder(tmp_path):
    (tmp_path / "link").symlink_to(LAUNCHER)
    assert launch("--version", launcher="./link", cwd=tmp_path).stdout.startswith("bloomgate 0.")


@pytest.mark.parametrize("locale", ["C", "xx_XX.UTF-8"])
def test_a_file_name_may_have_any_letters_in_any_locale(tmp_path, locale):
    routes = tmp_path / "réseau-网.txt"
    routes.write_text("10.0.0.0/8 left\n")
    done = launch("route", routes, "-", input="10.1.2.3\n", env=os.environ | {"LC_ALL": locale})
    assert done.stdout == "10.1.2.3 left\n", done.stderr


def test_a_mistyped_command_gets_a_suggestion():
    done = launch("demoo")
    assert (done.returncode, done.stdout) == (2, "")
    assert "bloomgate demo" in done.stderr


def test_completion_offers_commands_and_flags():
    script = """source <("$0" completion)
        COMP_WORDS=(bloomgate "$@") COMP_CWORD=$# COMP_LINE="bloomgate $*"
        _complete_bloomgate; echo "${COMPREPLY[@]}" """
    assert launch("dem", prefix=["bash", "-c", script]).stdout.split() == ["demo"]
    assert launch("stats", "--wa", prefix=["bash", "-c", script]).stdout.split() == ["--watch"]


def test_the_doctor_finds_this_machine_fit():
    assert "ok       veth interfaces" in bloomgate("doctor")


@pytest.fixture
def bare_copy(tmp_path):
    shutil.copy(LAUNCHER, tmp_path)
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    for folder in [tmp_path, *tmp_path.parents][:-2]:
        folder.chmod(0o755)
    return tmp_path / "bloomgate"


AS_NOBODY = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]


def test_a_missing_privilege_gets_one_line(bare_copy):
    done = launch("demo", launcher=bare_copy, prefix=AS_NOBODY, cwd="/")
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1 and "sudo" in done.stderr


def test_a_missing_jdk_gets_one_line(bare_copy, tmp_path):
    tools = tmp_path / "bin"
    tools.mkdir()
    for program in ("bash", "dirname", "readlink", "grep"):
        (tools / program).symlink_to(shutil.which(program))
    hide_jdks = 'test ! -d /usr/lib/jvm || mount -t tmpfs none /usr/lib/jvm; exec "$@"'
    prefix = ["unshare", "--mount", "sh", "-c", hide_jdks, "sh", *AS_NOBODY, "env", "-i"]
    done = launch("stats", launcher=bare_copy, prefix=[*prefix, f"PATH={tools}"], cwd=os.sep)
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1 and "openjdk-21" in done.stderr
