"""The RESTCONF API, as docs/rest-api.md describes it."""

import json
import re
import socket
import stat
import subprocess
from urllib.parse import quote

import pytest
from karaf import console
from mininet.topo import LinearTopo, SingleSwitchTopo

from bloomgate_mininet.controller import Controller
from bloomgate_mininet.project import ROOT
from bloomgate_mininet.rest import POLICY, SETTINGS, STATISTICS, Rest
from bloomgate_mininet.waiting import wait_until

WEB = {
    "name": "web",
    "priority": 100,
    "match": "tcp,ipv4_dst=10.0.0.0/8,tcp_dst=80-90",
    "actions": "set_field:10->ip_dscp,forward",
    "switch": "1",
}
NO_PING = {"name": "no-ping", "priority": 5, "match": "icmp", "actions": "drop"}


def stored_rules(rest):
    policy = json.loads(rest.succeed("GET", POLICY))["bloomgate:policy"]
    return sorted(policy.get("rule", []), key=lambda rule: rule["name"])


def refusal(rest, method, path, body, **headers):
    status, text = rest.request(method, path, body, **headers)
    assert 400 <= status < 500, text
    return json.loads(text)["errors"]["error"][0]["error-message"]


def pings(net):
    return " 0% packet loss" in net["h1"].cmd("ping -c1 -W1", net["h2"].IP())


def test_a_policy_is_written_and_read_whole_or_by_the_rule(controller):
    rest = controller.rest
    assert rest.request("GET", POLICY)[0] == 404

    rest.load_rules([WEB])
    rest.change_policy("PUT", {"bloomgate:rule": [NO_PING]}, "/rule=no-ping")
    assert stored_rules(rest) == [NO_PING, WEB]
    assert rest.statistics()["policy-rules"] == 2

    rest.change_policy("PATCH", {"bloomgate:policy": {"rule": [{"name": "web", "priority": 7}]}})
    rest.change_policy("DELETE", path="/rule=no-ping")
    assert stored_rules(rest) == [WEB | {"priority": 7}]

    rest.change_policy("DELETE")
    assert rest.request("GET", POLICY)[0] == 404
    assert rest.statistics()["policy-rules"] == 0


@pytest.mark.parametrize("name", ["a/b c;d=e,f%", "<b>&\"'</b>", "règle 规则"])
def test_a_name_may_hold_any_character(controller, name):
    path = "/rule=" + quote(name, safe="")
    rule = NO_PING | {"name": name}
    controller.rest.change_policy("PUT", {"bloomgate:rule": [rule]}, path)
    assert json.loads(controller.rest.succeed("GET", POLICY + path)) == {"bloomgate:rule": [rule]}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"match": "tcp,tcp_dts=80"}, "tcp_dts"),
        ({"match": "ip,ipv4_dst=10.0.0.256"}, "10.0.0.256"),
        ({"match": "ip," * 2000}, "the limit is 4096"),
        ({"match": ["tcp"]}, "'match' must be a string"),
        ({"actions": "output:1"}, "names its switch"),
        ({"actions": None}, "needs actions"),
        ({"priority": None}, "needs a priority"),
        ({"priority": -1}, "0 to 2147483647"),
        ({"priority": 2**31}, "0 to 2147483647"),
        ({"switch": "s1"}, "not 's1'"),
        ({"prio": 1}, "no 'prio'"),
        ({"name": "web"}, "another rule has this name"),
    ],
)
def test_an_invalid_policy_is_refused_by_rule_and_cause_and_the_old_one_stays(
    controller, change, cause
):
    rest = controller.rest
    rest.load_rules([NO_PING])
    bad = {leaf: value for leaf, value in (NO_PING | change).items() if value is not None}

    message = refusal(rest, "PUT", POLICY, {"bloomgate:policy": {"rule": [WEB, bad]}})

    assert f"rule '{bad['name']}'" in message
    assert cause in message
    assert stored_rules(rest) == [NO_PING]


def test_a_change_is_checked_with_the_rule_that_it_is_merged_into(controller):
    controller.rest.load_rules([WEB])
    patch = {"bloomgate:rule": [{"name": "web", "match": "eth_type=0x1234"}]}
    assert "ip_dscp" in refusal(controller.rest, "PATCH", POLICY + "/rule=web", patch)


def test_xml_is_checked_too(controller):
    rule = "<rule><name>x</name><priority>1</priority><actions>fly</actions></rule>"
    body = f'<policy xmlns="urn:bloomgate">{rule}</policy>'.encode()
    message = refusal(controller.rest, "PUT", POLICY, body, Content_Type="application/xml")
    assert "rule 'x'" in message
    assert "fly" in message


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'{"bloomgate:policy":\n{"rule": [{"name": "cut', "not valid JSON at line 2"),
        (b'{"bloomgate:policy": {"default-actions": "fly"}}', "default-actions"),
        (b"[" * 100_000, "nested more than 16 deep"),
        (b'{"rule": [' + b",".join(b'{"name":"%d"}' % n for n in range(250_001)), "250000 rules"),
    ],
    ids=["cut short", "default actions", "nesting", "too many rules"],
)
def test_a_bad_body_is_refused_with_its_cause(controller, body, cause):
    assert cause in refusal(controller.rest, "PUT", POLICY, body)


def test_an_oversized_body_is_refused_before_it_is_sent(controller):
    message = refusal(controller.rest, "PUT", POLICY, b"{", Content_Length=str(2**26 + 1))
    assert "at most 67108864 bytes" in message


def test_a_hundred_thousand_rules_load(controller):
    rules = [
        {
            "name": f"rule-{number}",
            "priority": number,
            "match": f"tcp,ipv4_src=10.{number >> 16}.{number >> 8 & 255}.{number & 255}",
            "actions": "drop",
        }
        for number in range(100_000)
    ]
    controller.rest.load_rules(rules)
    assert controller.rest.statistics()["policy-rules"] == 100_000
    last = controller.rest.succeed("GET", POLICY + "/rule=rule-99999")
    assert json.loads(last) == {"bloomgate:rule": rules[-1:]}


@pytest.mark.parametrize(
    ("leaves", "cause"),
    [
        ({"filter": "tsa-bf-paper"}, "for measuring only"),
        ({"filter": "bloom?"}, "choose from"),
        ({"engine": "abacus"}, "choose from"),
        ({"filter-bits": str(2**64 - 1)}, "at most 1073741824 bits"),
    ],
)
def test_bad_settings_are_refused_with_the_reason(controller, leaves, cause):
    body = {"bloomgate:switch": [{"id": "7", **leaves}]}
    message = refusal(controller.rest, "PUT", SETTINGS + "/switch=7", body)
    assert message.startswith("switch 7: ")
    assert cause in message


def test_filters_that_the_controller_could_not_copy_are_refused(controller):
    switches = [{"id": str(number), "filter-bits": str(2**29)} for number in range(3)]
    body = {"bloomgate:switch-settings": {"switch": switches}}
    assert "1073741824 bits in all" in refusal(controller.rest, "PUT", SETTINGS, body)


def test_a_switch_follows_the_policy_and_its_settings_and_reports_every_leaf(controller):
    rest = controller.rest
    with controller.network(LinearTopo(2), tcam=100) as net:
        wait_until("a ping", lambda: pings(net))
        rest.load_rules([NO_PING])
        assert not pings(net)
        rest.change_policy("DELETE")
        rest.set_table(1, filter="bloom", filter_bits="32768", seed=str(2**64 - 1), engine="tcam")
        wait_until("a hit", lambda: pings(net) and int(rest.table(1)["hits"]) > 0)

        switch = rest.switches()[1]
        table = switch["table"][0]
        assert (switch["filters-agree"], switch["entries-agree"]) == (True, True)
        assert switch["repairs"] == "0"
        assert switch["edge-port"] == [1]
        assert switch["link"] == [{"port": 2, "peer-switch": "2", "peer-port": 2}]
        assert (table["seed"], table["tcam-capacity"]) == (str(2**64 - 1), 100)
        assert 0 < int(table["bits"]) <= 32768
        outcomes = ("hits", "negatives", "false-positives")
        assert int(table["lookups"]) == sum(int(table[name]) for name in outcomes)
        documented = set(re.findall("`([a-z-]+)`", (ROOT / "docs/rest-api.md").read_text()))
        assert switch.keys() | table.keys() <= documented


def test_pins_that_do_not_fit_are_reported_and_still_hold(controller):
    rest = controller.rest
    ports = {"name": "ports", "priority": 1, "match": "udp,udp_dst=1-1022", "actions": "drop"}
    with controller.network(SingleSwitchTopo(2), tcam=10) as net:
        wait_until("a ping", lambda: pings(net))
        rest.load_rules([rule | {"pinned": True} for rule in (NO_PING, ports)])
        wait_until("the refusal", lambda: rest.switches()[1].get("last-refusal"))
        assert "entries, not 10" in rest.switches()[1]["last-refusal"]
        assert not pings(net)


def test_a_port_that_falls_and_rises_is_noticed(controller):
    with controller.network(SingleSwitchTopo(2)) as net:
        for state, ports in (("down", [1]), ("up", [1, 2])):
            net.configLinkStatus("s1", "h2", state)
            wait_until(
                f"the edge ports to be {ports}",
                lambda ports=ports: sorted(controller.rest.switches()[1]["edge-port"]) == ports,
            )
        wait_until("a ping", lambda: pings(net))


def test_only_the_random_password_lets_anybody_in(controller):
    assert stat.S_IMODE((controller.state / "admin-password").stat().st_mode) == 0o600
    for stranger in (Rest(8181, "admin"), Rest(8181, "karaf", "karaf")):
        for path in (STATISTICS, "/auth/v1/users", "/bloomgate/", "/bloomgate/metrics"):
            assert stranger.request("GET", path)[0] == 401
        assert "Permission denied" in console("version", stranger.user, stranger.password)
    assert controller.rest.request("GET", "/jolokia/version")[0] == 404
    assert "4.4" in console("version", "admin", controller.rest.password)


def test_every_listener_is_on_loopback_and_the_spare_restconf_has_the_same_login(controller):
    listening = subprocess.check_output(["ss", "-Hltunp"], text=True).splitlines()
    addresses = [line.split()[4] for line in listening if f"pid={controller.process.pid}," in line]
    assert all("127.0.0.1" in address for address in addresses), addresses
    (spare,) = {int(address.rpartition(":")[2]) for address in addresses} - {2550, 6653, 8101, 8181}
    path = STATISTICS.replace("/rests/", "/restconf/")
    assert Rest(spare, "admin").request("GET", path)[0] == 401
    assert Rest(spare, controller.rest.password).request("GET", path)[0] == 200


def test_a_port_in_use_gets_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        with Controller(tmp_path, rest_port=port) as second:
            assert second.process.wait(60) == 1
            (line,) = second.output().splitlines()
    assert f"port {port} is in use" in line
    assert "--rest-port" in line
