"""`bloomgate demo`, run as a user would, in namespaces of its own."""

import json
import os
import re
import socket
import subprocess

import pytest
from released import assert_keys_kept

from bloomgate_mininet import isolation
from bloomgate_mininet.project import LAUNCHER
from bloomgate_mininet.rest import Rest

OUTSIDE = {name: value for name, value in os.environ.items() if name != isolation.INSIDE}


def demo(*arguments):
    return subprocess.run(
        [LAUNCHER, "demo", *arguments], env=OUTSIDE, capture_output=True, text=True, timeout=600
    )


def test_the_sample_with_keep():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [LAUNCHER, "demo", "--json", "--keep", "--rest-port", "18181"]
    with subprocess.Popen(command, env=OUTSIDE, text=True, **pipes) as running:
        try:
            said = ""
            while "BLOOMGATE_PASSWORD" not in said:
                line = running.stderr.readline()
                assert line, said
                said += line
            report = json.loads(running.stdout.readline())
            password = re.search(r"BLOOMGATE_PASSWORD=(\S+)", said)[1]
            assert Rest(18181, password).table(2)["filter"] == "tsa-bf"
            prompt = "".join(running.communicate("pingall\nexit\n", timeout=120))
        finally:
            running.kill()
    assert running.returncode == 0
    assert "0% dropped (12/12 received)" in prompt

    assert_keys_kept("demo", report)
    gate, paper, steer = report["filters"]
    assert (gate["name"], paper["name"], steer["name"]) == ("gate", "tsa-bf", "steer")
    assert steer["energy_saved_share"] >= 0.8
    assert paper["filtered_share"] >= 0.85
    assert gate["filtered_share"] > paper["filtered_share"]
    for result in report["filters"]:
        assert (result["packets"], result["wrong_fates"]) == (50_000, 0)
        parts = [result[f"energy_pj_{part}"] for part in ("logic", "memory", "tcam", "updates")]
        assert min(parts) > 0
        assert sum(parts) == pytest.approx(result["energy_pj_per_lookup"], abs=0.01)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", 18181))


def test_a_port_in_use_gets_one_line():
    with socket.create_server(("127.0.0.1", 18182)):
        done = demo("--keep", "--rest-port", "18182")
    assert done.returncode == 1
    assert re.fullmatch(r"bloomgate: cannot listen on port 18182 .*--rest-port\n", done.stderr)


def test_a_bad_rule_file_is_named_with_its_line(tmp_path):
    rules = tmp_path / "prefixes.txt"
    rules.write_text("10.1.0.0/16\n10.2.0.0/99\n")
    done = demo("--rules", rules)
    assert (done.returncode, done.stdout) == (2, "")
    assert re.search(r"prefixes.txt.*2.*99", done.stderr.splitlines()[-1])
