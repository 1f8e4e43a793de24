"""An operator's day with the policy, from the browser alone."""

import socket
from contextlib import ExitStack, suppress

import pytest
from browser import HTML_NAME, opened_page
from mininet.topo import SingleSwitchTopo

from bloomgate_mininet.cluster import Cluster
from bloomgate_mininet.network import host_socket
from bloomgate_mininet.project import bloomgate
from bloomgate_mininet.waiting import wait_until

H1, H2 = "10.0.0.1", "10.0.0.2"
BLOCKED = "1.10.16.7"
"""In the first prefix of the blocklist. It is an address of h1's, within the test's namespace."""
DENIED_PORT, OPEN_PORT = 137, 5000
NAMES = "#rules .name b"


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def opened(downloads):
    with opened_page(downloads) as page:
        yield page


@pytest.fixture
def page(controller, opened):
    opened.browser.get("about:blank")
    opened.visit(controller, "/bloomgate/#policy")
    opened.await_text("#rules-none", "There are no rules")
    yield opened
    assert opened.faults() == []


def fill(page, form, fields):
    for name, value in fields.items():
        selector = f"#{form} [name={name.replace('_', '-')}]"
        (page.choose if page[selector].tag_name == "select" else page.type)(selector, value)


def offer(page, file, target="list", **options):
    page["#load-file"].click()
    page["#load [name=file]"].send_keys(str(file))
    page[f"#load [value={target}]"].click()
    fill(page, "load", options)
    page["#load-go"].click()


def confirm(page, button):
    page[button].click()
    page.await_texts("dialog")


def add(page, **fields):
    page["#add-rule"].click()
    fill(page, "rule", fields)
    page["#rule-save"].click()


def undo(page):
    page["#undo"].click()
    confirm(page, "#confirm-yes")


def search(page, text, *names):
    page.type("#rules-search", text)
    page.await_texts(NAMES, *names)


def arrives(sender, source, receiver, port):
    """Whether one datagram of 100 bytes does, within half a second."""
    with ExitStack() as stack:
        out, sink = (
            stack.enter_context(host_socket(host, lambda: socket.socket(type=socket.SOCK_DGRAM)))
            for host in (sender, receiver)
        )
        out.bind((source, 0))
        sink.bind(("", port))
        sink.settimeout(0.5)
        out.sendto(b"x" * 58, (receiver.IP(), port))
        with suppress(TimeoutError):
            return bool(sink.recv(100))
    return False


def test_an_access_list_and_a_blocklist_are_loaded_inspected_edited_and_undone(
    controller, page, shared_data, downloads
):
    with controller.network(SingleSwitchTopo(2)) as net:
        h1, h2 = net.hosts
        h1.cmd(f"ip address add {BLOCKED}/32 dev h1-eth0")
        h2.cmd(f"ip route add {BLOCKED} dev h2-eth0")
        wait_until("an open network", lambda: arrives(h1, BLOCKED, h2, DENIED_PORT))

        acl = shared_data / "flows/stanford/bbra_rtr_acl.txt"
        offer(page, acl, list="campus", table="139", switch="1", in_port="1", priority="100")
        page.await_text("#diff-lines", "tcp_dst=445")
        assert controller.rest.statistics()["policy-rules"] == 0
        confirm(page, "#load-go")
        page.await_text("#change-result", "In force at 1 switch")

        offer(page, shared_data / "cidr/spamhaus_drop.txt")
        page.await_text("#diff-warnings", "forwarded")
        page.picture("diff")
        page["#load-back"].click()
        fill(page, "load", {"list": "spamhaus", "action": "drop", "on": "source"})
        page["#load-go"].click()
        page.await_texts("#diff-counts li", "989 added", "0 removed", "0 changed", "0 unchanged")
        confirm(page, "#load-go")
        page.await_texts("#lists a", "spamhaus", "campus")

        for _ in range(2):
            assert not arrives(h1, BLOCKED, h2, OPEN_PORT)
        assert not arrives(h1, H1, h2, DENIED_PORT)
        wait_until("an open port", lambda: arrives(h1, H1, h2, OPEN_PORT))
        wait_until("the other port to be unbound", lambda: arrives(h2, H2, h1, DENIED_PORT))

        page.type("#rules-search", BLOCKED)
        page.await_texts("#rules .match", "ip,ipv4_src=1.10.16.0/20")
        page.await_texts("#rules .packets, #rules .bytes", "2", "200")
        assert "spamhaus_drop.txt, line 5" in page.text("#rules")

        page["#to-network"].click()
        page.type("#trace-packet", f"in_port=1,udp,ipv4_dst={H2},udp_dst={DENIED_PORT}")
        page["#trace button"].click()
        page.await_text("#trace-result a", "campus/")
        page["#trace-result a"].click()
        page.await_texts("#rules .actions, #rules .packets", "drop", "1")
        page["#rules .edit"].click()
        fill(page, "rule", {"actions": "forward"})
        page.picture("edit")
        confirm(page, "#rule-save")
        page.await_texts("#rules .actions", "forward")
        wait_until("the edit", lambda: arrives(h1, H1, h2, DENIED_PORT))

        page["#rules-scope a"].click()
        add(page, name="quarantine", match=f"ip,ipv4_src={H1}", actions="drop")
        page.await_text("#rules tr:first-child", "quarantine")
        assert not arrives(h1, H1, h2, OPEN_PORT)
        page["[data-sort=packets] button"].click()
        page.await_texts(
            "#rules tr:nth-child(5) .packets, #rules tr:nth-child(4) .packets", "1", "0"
        )
        page.picture("policy")
        page["#rules-unused"].click()
        page.await_text("#rules-scope", "996 of 1,000 rules")

        undo(page)
        wait_until("the host to be back", lambda: arrives(h1, H1, h2, DENIED_PORT))
        undo(page)
        assert not arrives(h1, H1, h2, DENIED_PORT)

    for form, name in (("text", "policy.txt"), ("json", "policy.json")):
        page[f"#download-{form}"].click()
        wait_until("the download", (downloads / name).exists)
        offer(page, downloads / name, "policy")
        page.await_text("#diff-lines", "No rule would change")
        confirm(page, "#load .cancel")
    page["#lists .delete"].click()
    page.await_text("#confirm-text", "spamhaus, with its 989 rules")
    confirm(page, "#confirm-yes")
    page.await_texts("#lists a", "campus")
    page["#lists .replace"].click()
    kept = [
        page.value(f"#load [name={name}]") for name in ("list", "priority", "switch", "in-port")
    ]
    assert kept == ["campus", "100", "1", "1"]


def test_a_faulty_file_is_refused_by_its_line_and_asked_for_again_once_mended(page, tmp_path):
    file = tmp_path / "bad.flows"
    file.write_text("priority=1,udp,actions=drop\npriority=2,tcp,tp_dst=99999,actions=drop\n")
    offer(page, file)
    page.await_text("#load-result", "bad.flows, line 2")

    file.write_text("priority=1,udp,actions=drop\npriority=2,tcp,tp_dst=99,actions=drop\n")
    page["#load-go"].click()
    page.await_text("#load-result", "Choose it again")
    page["#load [name=file]"].send_keys(str(file))
    page["#load-go"].click()
    page.await_text("#diff-counts", "2 added")
    confirm(page, "#load-go")
    page.await_text("#rules-scope", "2 rules")


def test_a_load_says_what_it_removes_and_asks_again_if_that_has_changed(controller, page, tmp_path):
    rules = [{"name": f"r{n}", "priority": n, "match": "tcp", "actions": "drop"} for n in range(60)]
    controller.rest.load_rules(rules[:1])
    (tmp_path / "one.flows").write_text("ip,nw_src=10.0.0.9,actions=drop\n")
    offer(page, tmp_path / "one.flows", "policy")
    page.await_texts("#load-go", "Load, and remove 1 rule")

    controller.rest.load_rules(rules)
    page["#load-go"].click()
    page.await_texts("#load-go", "Load, and remove 60 rules")
    confirm(page, "#load .cancel")

    page["#page-next"].click()
    page.await_texts(NAMES, *(f"r{n}" for n in range(9, -1, -1)))
    page.browser.refresh()
    page.await_text("#pager-place", "51 to 60 of 60")


def test_mistakes_are_named_and_a_name_full_of_html_stays_text(page):
    add(page, match="tcp,tcp_dts=1", actions="drop", name=HTML_NAME, priority="1,000")
    page.await_text("#rule-result", "tcp_dts")
    fill(page, "rule", {"match": "tcp"})
    confirm(page, "#rule-save")
    add(page, actions="drop", name="all")
    page.await_text("#confirm-title", "no match")
    confirm(page, "#confirm-yes")

    page.await_text("#findings a", HTML_NAME)
    page.await_text("#history", HTML_NAME)
    page["#findings a"].click()
    page.await_texts(f"#rules .priority, {NAMES}", "1000", HTML_NAME)
    page["#rules .delete"].click()
    page.await_text("#confirm-text", HTML_NAME)
    confirm(page, "#confirm-yes")
    search(page, "al", "all")
    assert (page.count("img"), page.browser.title) == (0, "Bloomgate")


@pytest.mark.long
def test_the_largest_policy_is_loaded_paged_searched_and_edited(page, tmp_path):
    (tmp_path / "big.txt").write_text(bloomgate("generate", "prefixes", "--rules", 249_999))
    offer(page, tmp_path / "big.txt", action="drop")
    page.await_text("#diff-counts", "249,999 added")
    confirm(page, "#load-go")
    add(page, name="needle", match="ip,ipv4_src=192.0.2.1", actions="drop")
    page.await_text("#rules-scope", "250,000 rules")
    page["#page-last"].click()
    page.await_text("#pager-place", "249,951 to 250,000")
    assert page.count("#rules tr") == 50
    search(page, "needle", "needle")
    undo(page)
    page.await_text("#rules-none", "No rule fits")


@pytest.mark.long
def test_any_node_of_a_cluster_shows_and_edits_all(opened, tmp_path):
    with Cluster(tmp_path, 3, first_offset=100) as cluster:
        cluster.await_ready()
        with cluster.network(SingleSwitchTopo(2)) as net:
            home = cluster.home_of(1)
            opened.visit(next(node for node in cluster.nodes if node is not home))
            opened.await_text("#switch-title", f"Switch 1 at node {home.address}")
            assert net.ping(timeout="5") == 0
            opened.await_text("#entries", "the default actions")
            assert opened.texts("#details-problem:not(:empty)") == []
            opened.picture("cluster")

            opened["#to-policy"].click()
            add(opened, name="no-ping", match="icmp", actions="drop")
            opened.await_text("#change-result", "In force at 1 switch")
            assert net.ping(timeout="0.5") == 100
            opened.await_texts(f"{NAMES}, #rules .packets", "no-ping", "2")
            assert opened.faults() == []
