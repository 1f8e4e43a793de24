"""A controller run by an ordinary user, over TLS, from a state folder of release 0.1.0."""

import json
import socket
import ssl
import tarfile
from pathlib import Path

import pytest
from karaf import UnprivilegedController

from bloomgate_mininet.processes import Server
from bloomgate_mininet.project import LAUNCHER, bloomgate
from bloomgate_mininet.rest import POLICY, SETTINGS
from bloomgate_mininet.waiting import wait_until

# Later releases add fixtures of their own, and never change these.
FIXTURES = Path(__file__).parent / "fixtures"
STORED = json.loads((FIXTURES / "state-0.1.0.json").read_text())


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tls")
    for authority in ("ours", "theirs"):
        bloomgate("certificates", folder / authority)
    return folder


@pytest.fixture(scope="module")
def secure(tmp_path_factory, tls):
    state = tmp_path_factory.mktemp("a state folder")
    with tarfile.open(FIXTURES / "state-0.1.0.tar.gz") as fixture:
        fixture.extractall(state)
    with UnprivilegedController(state, 6663, "--tls", tls / "ours") as controller:
        controller.await_ready()
        yield controller


def agent(dpid, target, identity=None, authority=None):
    command = [LAUNCHER, "switch", "--dpid", dpid, "--controller", target]
    if identity:
        command += ["--private-key", f"{identity}.key", "--certificate", f"{identity}.pem"]
        command += ["--ca-cert", authority / "ca.pem"]
    return Server(f"switch {dpid}", command)


def stored_policy(rest):
    policy = json.loads(rest.succeed("GET", POLICY))["bloomgate:policy"]
    return policy | {"rule": sorted(policy["rule"], key=lambda rule: rule["name"])}


def log_of(controller):
    return (controller.state / "data/log/karaf.log").read_text(errors="replace")


def test_the_stored_policy_and_settings_of_the_first_release_open(secure):
    assert stored_policy(secure.rest) == STORED["bloomgate:policy"]
    settings = json.loads(secure.rest.succeed("GET", SETTINGS))
    assert settings["bloomgate:switch-settings"] == STORED["bloomgate:switch-settings"]
    assert secure.rest.statistics()["policy-rules"] == len(STORED["bloomgate:policy"]["rule"])
    assert "policy-error" not in secure.rest.statistics()


def test_only_a_switch_with_the_authoritys_certificate_is_served(secure, tls):
    target, ours, theirs = "ssl:127.0.0.1:6663", tls / "ours", tls / "theirs"
    with (
        agent(1, target, ours / "switch", ours),
        agent(2, target, theirs / "switch", ours) as stranger,
        agent(3, target, ours / "switch", theirs) as wary,
        agent(4, "tcp:127.0.0.1:6663"),
    ):
        wait_until("the stored seed", lambda: secure.rest.table(1).get("seed") == "7")
        stranger.await_output("certificate")
        wary.await_output("unable to find valid certification path")
        for reason in ("Empty client certificate chain", "not an SSL/TLS record"):
            wait_until(f"the log to say {reason}", lambda reason=reason: reason in log_of(secure))
        assert list(secure.rest.switches()) == [1]


def test_a_certificate_of_another_authority_is_refused_if_it_is_shown(secure, tls):
    # An agent shows none that the controller did not ask for; this client does.
    context = ssl.create_default_context(cafile=tls / "ours/ca.pem")
    context.check_hostname = False
    context.load_cert_chain(tls / "theirs/switch.pem", tls / "theirs/switch.key")
    with (
        socket.create_connection(("127.0.0.1", 6663), timeout=60) as plain,
        pytest.raises((ssl.SSLError, ConnectionError), match="(?i)alert|reset"),
    ):
        context.wrap_socket(plain).recv(8)
    wait_until("the log to say why", lambda: "No trusted certificate found" in log_of(secure))


def test_an_acknowledged_write_outlives_a_kill_that_cuts_off_the_next(secure):
    rules = [
        {"name": f"r{port:05}", "priority": port, "match": f"udp,udp_dst={port}", "actions": "drop"}
        for port in range(20_000)
    ]
    password = secure.rest.password
    secure.rest.succeed("PUT", POLICY, {"bloomgate:policy": {"rule": rules}})
    # A kill can come before the datastore has noted how far to replay its journal. Here it does.
    (note,) = secure.state.glob("state/*/shards/*bloomgate-config/metadata-*.log")
    before_the_delete = note.read_bytes()
    secure.rest.api("remove", {"name": "r00000"})
    secure.rest.succeed("PUT", POLICY, {"bloomgate:policy": {"rule": rules[:10_000]}})
    secure.kill()
    note.write_bytes(before_the_delete)
    # And before the body of a large write has got its name.
    cut_off = max(note.parent.glob("entry-*"))
    cut_off.rename(cut_off.with_name("BufThenFileOutputStream1.tmp"))

    with UnprivilegedController(secure.state, 6664) as again, agent(1, "tcp:127.0.0.1:6664"):
        again.await_ready()
        assert f"{cut_off.name} is not whole" in again.output()
        assert again.rest.password == password
        assert again.rest.statistics()["policy-rules"] == len(rules) - 1
        assert stored_policy(again.rest) == {"rule": rules[1:]}
        wait_until("the stored seed", lambda: again.rest.table(1).get("seed") == "7")
        assert again.rest.api("undo")["summary"] == "undid: removed rule 'r00000'"
        assert stored_policy(again.rest) == {"rule": rules}
