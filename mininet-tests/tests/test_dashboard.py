"""The dashboard's view of a network, and the other views of it: console, metrics and hosts."""

import json
import os
import re
import subprocess

import pytest
from browser import HTML_NAME, opened_page
from karaf import console
from mininet.topolib import TreeTopo

from bloomgate_mininet.processes import Server
from bloomgate_mininet.project import LAUNCHER, ROOT, bloomgate
from bloomgate_mininet.rest import SETTINGS
from bloomgate_mininet.waiting import wait_until

PING_RULE = {"name": HTML_NAME, "priority": 9, "match": "icmp", "actions": "forward"}
PINNED_RULE = {"name": "dns", "priority": 8, "match": "udp", "actions": "drop", "pinned": True}
PING = "in_port=1,icmp,eth_dst=00:00:00:00:00:02,ipv4_src=10.0.0.1,ipv4_dst=10.0.0.2"


@pytest.fixture(scope="module")
def page(booted_controller):
    booted_controller.rest.reset()
    with opened_page() as opened:
        opened.visit(booted_controller, "/")
        opened.await_text("#empty", "No switch is connected")
        yield opened


def small_switch():
    """Switch 4, with no ports and too little memory for a large filter."""
    options = f"BLOOMGATE_JAVA_OPTS={os.environ['BLOOMGATE_JAVA_OPTS']} -Xmx64m"
    flags = ["--dpid", 4, "--controller", "tcp:127.0.0.1:6653"]
    return Server("switch 4", ["env", options, LAUNCHER, "switch", *flags])


@pytest.fixture(scope="module")
def net(booted_controller, page):
    """Switch 1 joins 2 and 3, which have two hosts each. Of those, only 2 is ours."""
    tree = booted_controller.network(TreeTopo(2, 2), switch_kind="mixed")
    with tree as started, small_switch() as started.small:
        booted_controller.rest.load_rules([PING_RULE, PINNED_RULE])
        assert started.pingAll(timeout="10") == 0
        page.await_text("#summary", "4 switches")
        yield started


@pytest.fixture(autouse=True)
def no_script_fails(page):
    yield
    assert page.faults() == []


def show(page, switch):
    page[f"#topology [data-id='{switch}']"].click()
    page.await_text("#settings-title", f"switch {switch}")


def apply(page, bits, filter_name=None):
    if filter_name:
        page.choose("#settings-filter", filter_name)
    page.type("#settings-bits", bits)
    page["#settings button"].click()


def trace(page, packet):
    page.type("#trace-packet", packet)
    page["#trace button"].click()


def stored(controller):
    status, text = controller.rest.request("GET", SETTINGS)
    switches = json.loads(text)["bloomgate:switch-settings"]["switch"] if status == 200 else []
    return {int(switch.pop("id")): switch for switch in switches}


def test_the_topology_names_hosts_and_ports(booted_controller, page, net):
    show(page, 2)
    page.await_texts("#topology .name", "10.0.0.1", "10.0.0.2", "10.0.0.3", "10.0.0.4")
    page.await_text("#ports", "2\ts2-eth2\t\n10.0.0.2 00:00:00:00:00:02")
    page.await_text("#ports", "3\ts2-eth3\tswitch 1, port 1")
    assert (page.count("#topology .switch"), page.count("#topology line")) == (4, 6)
    assert page.count("#topology .port") == 8

    listed = bloomgate("hosts", environment=booted_controller.environment)
    assert re.search(r"3 .* 2 .* s3-eth2 .* 00:00:00:00:00:04 .* 10.0.0.4", listed)
    some = json.loads(
        booted_controller.rest.succeed("GET", "/bloomgate/api/hosts?switch=3&limit=1")
    )
    assert ([host["switch"] for host in some["hosts"]], some["more"]) == (["3"], True)
    assert booted_controller.rest.request("GET", "/bloomgate/api/hosts?limit=x")[0] == 400


def test_the_address_follows_the_chosen_switch_and_the_switch_the_address(page, net):
    show(page, 2)
    page.choose("#switch", "3")
    page.await_text("#switch-title", "Switch 3")
    assert page.browser.current_url.endswith("/bloomgate/#3")
    page.browser.back()
    page.await_text("#switch-title", "Switch 2")


def test_a_switch_that_is_not_ours_shows_what_is_known_of_it(page, net):
    show(page, 3)
    page.await_text("#agreement", "in step")
    page.await_text("#entries", HTML_NAME)
    page.await_text("#settings-state", "no Bloomgate filter")
    assert page.texts(".way h3") == ["Punted"]
    assert page.texts("#settings button, .plots, #picture") == []
    assert not re.search("NaN|undefined", page.text("body"))
    page.picture("not-ours")


def test_the_counts_and_the_banks_follow_the_traffic(booted_controller, page, net):
    show(page, 2)
    net["h1"].sendCmd("ping -c 2000 -i 0.01 -q", net["h2"].IP())
    try:
        busy = "#picture .busy [title]:not([title$=' 0 hits a second'])[title$=second]"
        wait_until("a bank to be busy", lambda: page.count(busy))
    finally:
        net["h1"].sendInt()
        net["h1"].waitOutput()

    def shows_the_hits():
        hits = int(booted_controller.rest.switches()[2]["traffic-hits"])
        return hits > 50 and page.text("#way-hit b") == f"{hits:,}"

    wait_until("the page to show the hits", shows_the_hits)
    assert page.count(".plots canvas") == 3
    assert f"{page.count('#picture .full span')} banks of 32 rows" in page.text("#filter-facts")
    page.picture("network")


def test_entries_are_searched_and_a_name_full_of_html_stays_text(page, net):
    show(page, 2)
    page.type("#entries-search", "ONERROR")
    page.await_texts("#entries td:last-child", HTML_NAME)
    assert page.count("img") == 0
    assert page.browser.title == "Bloomgate"
    page.type("#entries-search", "no such text")
    page.await_text("#entries", "No entry holds that text")


def test_a_trace_tells_what_really_happens_until_the_policy_changes(booted_controller, page, net):
    show(page, 2)
    trace(page, "tcp,tcp_dts=1")
    page.await_text("#trace-result", "tcp_dts")
    trace(page, "icmp,ipv4_src=10.0.0.1,ipv4_dst=10.0.0.99")
    page.await_text("#trace-result", "no path")
    trace(page, "udp")
    page.await_text("#trace-result", "the pinned rule 'dns'")
    assert page["#trace-result a"].get_attribute("href").endswith("#policy?name=dns")

    trace(page, "icmp,ipv4_src=10.0.0.2,ipv4_dst=10.0.0.4")
    page.await_text("#trace-result", "switch 2 port 3, then switch 1 port 2, then switch 3 port 2")
    assert re.search(
        f"in_port=2.*TCAM: hit .*{re.escape(HTML_NAME)}", page.text("#trace-result"), re.S
    )
    page.picture("trace")

    booted_controller.rest.load_rules([PING_RULE])
    page.await_texts("#trace-result", "The policy has changed since the last trace. Trace again.")


@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("bloomgate:switches", r"2 .* 1 2 .* 3->1:1"),
        ("bloomgate:stats 2", r"2 .* steer .* \d+/2000 .*%"),
        ("bloomgate:counters", r"(?s)2 .* evictions .* 0 .* tcam-capacity .* 2000"),
        ("bloomgate:policy", re.escape(HTML_NAME) + r" .* icmp .* forward"),
        (f"bloomgate:trace 2 {PING}", r"maybe.*\s+TCAM: hit .*\s+Actions: output:2"),
        ("bloomgate:trace 9 tcp", "switch 9 is not connected"),
    ],
    ids=["switches", "stats", "counters", "policy", "trace", "mistake"],
)
def test_the_console(booted_controller, net, command, output):
    assert re.search(output, console(command, "admin", booted_controller.rest.password))


def test_the_metrics_are_clean_and_hold_all_that_the_grafana_file_plots(booted_controller, net):
    status, metrics = booted_controller.rest.request("GET", "/bloomgate/metrics")
    assert status == 200
    subprocess.run(["promtool", "check", "metrics"], input=metrics, text=True, check=True)
    assert "bloomgate_controller_switches 4.0\n" in metrics
    grafana = json.loads((ROOT / "config/grafana-dashboard.json").read_text())
    plotted = set(re.findall(r"bloomgate_\w+", str(grafana["panels"])))
    assert plotted
    assert plotted <= set(re.findall(r"^bloomgate_\w+", metrics, re.MULTILINE))


def test_the_statistics_are_got_as_the_openapi_explorer_offers(booted_controller):
    model = booted_controller.rest.succeed("GET", "/openapi/api/v3/bloomgate?revision=2026-01-01")
    paths = json.loads(model)["paths"]
    assert "/rests/data/bloomgate:policy/rule={name}" in paths
    (content,) = paths["/rests/data/bloomgate:statistics"]["get"]["parameters"]
    offered = f"/rests/data/bloomgate:statistics?content={content['schema']['enum'][0]}"
    status, text = booted_controller.rest.request("GET", offered, Accept="application/xml")
    assert (status, "<policy-version>" in text) == (200, True)


def test_bits_are_read_as_people_type_them_or_refused_with_the_range(booted_controller, page, net):
    show(page, 2)
    for bits in ("abc", "0", "9" * 23):
        apply(page, bits)
        page.await_text("#settings-result", f"from 1 to 1,073,741,824, not “{bits}”")
    assert stored(booted_controller) == {}
    assert "tsa-bf-paper" not in page.text("#settings-filter")

    apply(page, "16,000", "bloom")
    page.await_text("#settings-state", "bloom, 16,000 bits, engine tcam. In force.")
    page.await_text("#filter-facts", "bloom")
    assert page.count("#picture canvas") > 0


def test_counts_start_together_with_a_filter_and_probes_are_not_among_them(
    booted_controller, page, net
):
    show(page, 2)
    # Else a host's check of its neighbours could fall into the quiet.
    for host in net.hosts:
        host.cmd("ip neigh flush all")
    apply(page, "24k", "gate")
    page.await_text("#settings-state", "gate, 24,000 bits, engine tcam. In force.")
    wait_until("probes", lambda: int(booted_controller.rest.table(2)["lookups"]) >= 3)
    page.await_texts(".way b", "0", "0", "0", "0", "0")
    assert page.texts("#energy-now, #rate-now") == ["–", "–"]
    assert int(booted_controller.rest.switches()[2]["punts"]) > 0


def test_the_form_is_the_chosen_switchs_and_a_refusal_clears(booted_controller, page, net):
    show(page, 2)
    apply(page, "16000", "gate")
    page.await_text("#settings-state", "16,000 bits, engine tcam. In force.")
    show(page, 4)
    assert (page.value("#settings-filter"), page.value("#settings-bits")) == ("steer", "")
    page["#settings button"].click()
    page.await_text("#settings-state", "Stored: steer, engine tcam. In force.")
    assert "filter-bits" not in stored(booted_controller)[4]

    apply(page, "512Mi", "bloom")
    page.await_text("#settings-state", "536,870,912 bits, engine tcam. Refused: the switch did not")
    assert page.value("#settings-bits") == "536,870,912"
    page.picture("refused")
    apply(page, "", "gate")
    page.await_text("#settings-state", "Stored: gate, engine tcam. In force.")
    page.await_texts("#switch-notes", "")


def test_a_switch_that_has_gone_stays_chosen_and_nothing_is_changed(booted_controller, page, net):
    show(page, 4)
    before = stored(booted_controller)
    net.small.stop()
    page.await_text("#gone", "Switch 4 is not connected")
    apply(page, "8000")
    page.await_text("#settings-result", "Switch 4 is gone, so nothing was changed")
    assert stored(booted_controller) == before
    page.picture("gone")


def test_a_lost_controller_shows_wherever_the_page_is_scrolled(page, net):
    show(page, 2)
    page.browser.set_window_size(700, 600)
    page.browser.execute_script("scrollTo(0, 900)")
    page.browser.set_network_conditions(offline=True, latency=0, throughput=0)
    page.await_text("#problem", "does not answer")
    script = "return [scrollY, arguments[0].getBoundingClientRect().top]"
    scrolled, top = page.browser.execute_script(script, page["#problem"])
    assert 0 <= top < 200 < scrolled
    page.picture("lost")
    page.browser.delete_network_conditions()
    page.await_texts("#problem")
