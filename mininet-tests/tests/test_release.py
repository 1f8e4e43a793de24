"""The released surface of the launcher's own commands, and of the Mininet switch class.

The JSON of a command that needs a network is held by the test that runs that command.
"""

import json
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from released import SURFACE, assert_kept, assert_keys_kept, words_of

from bloomgate_mininet import switch
from bloomgate_mininet.chaos import __main__ as chaos
from bloomgate_mininet.chaos.rig import Figure
from bloomgate_mininet.project import ROOT, bloomgate


@pytest.mark.parametrize("command", [name for name in SURFACE if name.endswith(" --help")])
def test_every_flag_and_choice_is_kept(command):
    assert_kept(command, words_of(bloomgate(*command.split())))


def test_the_keys_of_chaos_are_kept(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["chaos", "soak", "--json"])
    monkeypatch.setattr(chaos, "isolation", MagicMock())
    monkeypatch.setattr(chaos, "Controller", MagicMock())
    monkeypatch.setattr(chaos, "play", lambda rig, name: ([Figure("packets", 1)], ""))
    assert chaos.main() == 0
    assert_keys_kept("chaos", json.loads(capsys.readouterr().out))


def test_the_switch_class_passes_on_each_argument(monkeypatch):
    custom = {}
    exec(compile((ROOT / "mininet-tests/custom.py").read_text(), "custom.py", "exec"), custom)
    server = MagicMock()
    monkeypatch.setattr(switch, "Server", server)
    table = {"tcam": 50, "filter": "bloom", "filter_bits": 800, "filter_seed": 3, "engine": "tcam"}
    rest = {"audit": 1, "fail_mode": "standalone", "listenPort": 6700, "opts": "--allow-faults"}
    node = custom["switches"]["bloomgate"]("s1", dpid="2a", inNamespace=False, **table, **rest)
    try:
        node.start([SimpleNamespace(protocol="tcp", IP=lambda: "127.0.0.1", port=6653)])
    finally:
        node.terminate()

    command = " ".join(server.call_args.args[1]) + " "
    for flag in SURFACE["switch class"]:
        assert f" {flag} " in command
    assert {"attach", "detach", "await_ready", "batchStartup", "connected", "dpctl"} <= set(
        vars(switch.BloomgateSwitch)
    )
