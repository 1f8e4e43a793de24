"""An operator's second day, from the command line alone."""

import json
import socket
import time
from functools import partial

import pytest
from mininet.topo import SingleSwitchTopo

from bloomgate_mininet.network import host_socket
from bloomgate_mininet.project import Failure, bloomgate
from bloomgate_mininet.rest import POLICY

IP_RECVTTL = 12
SPAMMER = "1.10.16.5"


@pytest.fixture
def policy(controller):
    return partial(bloomgate, "policy", environment=controller.environment)


def connects(client, source, server):
    with host_socket(client, socket.socket) as out, host_socket(server, socket.socket) as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(("", 139))
        listener.listen()
        out.bind((source, 0))
        out.settimeout(1.5)
        return out.connect_ex((server.IP(), 139)) == 0


def received(sender, receiver, port, count, pause, size=1):
    """The TTL of each datagram that arrives."""
    make = partial(socket.socket, socket.AF_INET, socket.SOCK_DGRAM)
    ttls = []
    with host_socket(sender, make) as out, host_socket(receiver, make) as sink:
        sink.setsockopt(socket.IPPROTO_IP, IP_RECVTTL, 1)
        sink.bind(("", port))
        sink.settimeout(1)
        for _ in range(count):
            out.sendto(bytes(size), (receiver.IP(), port))
            time.sleep(pause)
        try:
            while len(ttls) < count:
                ttls.append(sink.recvmsg(1, 64)[1][0][2][0])
        except TimeoutError:
            pass
    return ttls


def test_an_access_list_on_one_port_under_a_blocklist(
    controller, policy, shared_data, tmp_path, capsys
):
    acl = tmp_path / "yoza.txt"
    lines = (shared_data / "flows/stanford/yoza_rtr_acl.txt").read_text().splitlines(keepends=True)
    acl.write_text("".join(line for line in lines if line.startswith("access-list 168 ")))
    spam = shared_data / "cidr/spamhaus_drop.txt"
    with controller.network(SingleSwitchTopo(3)) as net:
        inside, server, other = net.hosts
        other.cmd(f"ip address add {SPAMMER}/32 dev {other.defaultIntf()}")
        server.cmd(f"ip route add default dev {server.defaultIntf()}")

        def passing():
            senders = ((inside, ""), (other, ""), (other, SPAMMER))
            return [connects(sender, source, server) for sender, source in senders]

        policy("diff", spam, "--list", "spam")
        assert "change no packet's fate" in capsys.readouterr().err
        policy("load", acl, "--list", "edge", "--switch", 1, "--in-port", 1)
        loaded = policy("load", spam, "--list", "spam", "--action", "drop", "--on", "source")
        assert loaded.startswith("Added list 'spam' at priority 20; rules: 989 added")
        assert passing() == [False, True, False]

        hits = json.loads(policy("hits", "--json"))
        hit = [
            (rule["name"].split("/")[0], rule["origin"].split(",")[0])
            for rule in hits["rules"]
            if rule["packets"]
        ]
        assert hit == [("spam", "spamhaus_drop.txt"), ("edge", "yoza.txt")]
        assert len(policy("hits", "--unused").splitlines()) > 1_000
        assert "edge/implicit-deny-ipv4: it never matches" in policy("check")
        shown = tmp_path / "shown.txt"
        shown.write_text(policy("show"))
        assert policy("diff", shown).startswith("Rules added: 0. Removed: 0. Changed: 0.")

        acl.write_text("access-list 168 permit tcp host 10.0.0.1 any\n" + acl.read_text())
        added, total = policy("diff", acl, "--list", "edge").splitlines()
        assert added.startswith("+ [edge] r0000001: ") and total.startswith(
            "Rules added: 1. Removed: 0. Changed: 0."
        )
        policy("load", acl, "--list", "edge")
        assert policy("add", "ip,ipv4_src=10.0.0.3", "drop").startswith("Added rule 'rule-1'.")
        policy("remove", "--list", "spam")
        assert passing() == [True, False, True]

        changes = json.loads(policy("history", "--json"))["history"]
        assert changes[0]["summary"].startswith("removed list 'spam'")
        for change in changes[:3]:
            assert policy("undo").startswith(f"Undid: {change['summary']}.")
        assert policy("show") == shown.read_text()
        assert passing() == [False, True, False]


def test_a_rate_limit_holds_and_a_ttl_falls(controller, switch_kind):
    rest = controller.rest
    rest.api("add", {"match": "udp,udp_dst=1", "actions": "rate_limit:20pps,forward"})
    rest.api("add", {"match": "udp,udp_dst=2", "actions": "rate_limit:160kbps,forward"})
    rest.api("add", {"match": "udp,udp_dst=3", "actions": "dec_ttl,forward"})
    with controller.network(SingleSwitchTopo(2), switch_kind=switch_kind) as net:
        assert received(*net.hosts, 3, count=5, pause=0.05) == [63] * 5
        # 160 kilobits are 20 frames of 1,000 bytes, and a burst is 2 or 10 of them.
        for port, burst in ((1, 2), (2, 10)):
            began = time.monotonic()
            arrived = len(received(*net.hosts, port, count=200, pause=0.005, size=958))
            assert 15 <= arrived <= 20 * (time.monotonic() - began - 1) + 2 * burst + 4
        assert net["s1"].dpctl("dump-flows").count("meter:") >= 2
        assert "last-refusal" not in rest.switches()[1]


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("add", {"match": "tcp", "actions": "fly"}, "unknown action 'fly'"),
        ("add", {"actions": "dec_ttl,forward"}, "add ip or ipv6"),
        ("add", {"actions": "forward,rate_limit:5pps"}, "rate_limit comes first"),
        ("add", {"actions": "output:2"}, "only a rule that names its switch"),
        ("add", {"name": "acl/web", "actions": "drop"}, "there is a rule 'acl/web' already"),
        ("add", {"name": "new", "actions": "drop", "replace": True}, "no rule 'new'"),
        ("add", {"list": "nope", "actions": "drop"}, "no list 'nope'"),
        ("add", {"actions": "drop", "priority": -1}, "from 0 to 2147483647"),
        ("add", b"[", "one JSON object"),
        ("remove", {}, "give one of name, list and all"),
        ("load?lsit=a", b"10.0.0.0/8", "there is no 'lsit' here"),
        ("load?list=", b"10.0.0.0/8", "name has 1 to 64"),
        ("load?in-port=1", b"10.0.0.0/8", "give --list too"),
        (
            "load?list=acl&switch=any",
            b"web: priority=1 actions=output:2\notherwise: actions=drop",
            "names its switch",
        ),
    ],
)
def test_an_edit_that_is_refused_names_its_cause_and_changes_nothing(
    controller, route, body, cause
):
    rule = {"name": "web", "priority": 1, "actions": "output:2"}
    unbound = {"name": "acl", "priority": 5, "rule": [rule]}
    stored = {"list": [unbound | {"switch": "1"}]}
    controller.rest.change_policy("PUT", {"bloomgate:policy": stored})
    version = controller.rest.api("rules")["version"]

    with pytest.raises(Failure, match=f"400.*{cause}".replace("'", ".*")):
        controller.rest.api(route, body)
    with pytest.raises(Failure, match="(?s)400.*names its switch"):
        controller.rest.succeed("PUT", POLICY + "/list=acl", {"bloomgate:list": [unbound]})
    assert controller.rest.api("rules")["version"] == version


def test_a_whole_policy_that_replaced_the_rules_is_undone(controller):
    rest = controller.rest
    rules = "".join(f"10.{n >> 8}.{n & 255}.0/24\n" for n in range(3_000))
    rest.api(
        "load?action=drop&default-actions=set_field:02:00:00:00:00:09->eth_src,forward",
        rules.encode(),
    )
    before = rest.api("policy?format=json")
    rest.load_rules([{"name": "one", "priority": 1, "actions": "drop"}])

    assert rest.api("undo")["rules"] == 3_000
    assert rest.api("policy?format=json") == before
    page = rest.api("rules?search=10.1.2.3")
    assert [rule["match"] for rule in page["rules"]] == ["ip,ipv4_dst=10.1.2.0/24"]
    assert rest.api("undo")["rules"] == 0
    assert rest.request("POST", "/bloomgate/api/undo", b"", Content_Type="text/plain")[0] == 415


def test_an_edit_keeps_what_it_does_not_name(controller):
    rest = controller.rest
    rest.api("add", {"name": "x", "actions": "drop", "switch": 1, "pinned": True, "priority": 7})
    rest.api("add", {"name": "x", "match": "tcp", "actions": "drop", "replace": True})
    rest.api("load?list=a&switch=1&in-port=3", b"10.0.0.0/8")

    moved = rest.api("load?list=a&in-port=4", b"10.0.0.0/8")["summary"]
    assert moved == "moved list 'a' to priority 17, switch 1, port 4"
    assert {"switch": "1", "pinned": True, "priority": 7}.items() <= rest.api("rules?name=x")[
        "rules"
    ][0].items()
    rule = {"name": "a/r0000001", "match": "ip,ipv4_dst=10.0.0.0/8", "actions": "forward"}
    raised = rest.api("add", rule | {"priority": 500, "replace": True})["summary"]
    assert raised == "changed rule 'a/r0000001'"
