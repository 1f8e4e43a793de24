"""The policy holds on switches that are not ours: small, slow, lacking, or tampered with."""

import json
import re
import signal
from contextlib import ExitStack, closing, contextmanager

import pytest
from mininet.topo import LinearTopo, SingleSwitchTopo
from policies import five_field_rules

from bloomgate_mininet import fates
from bloomgate_mininet.project import bloomgate
from bloomgate_mininet.rest import SETTINGS
from bloomgate_mininet.stock import quirks
from bloomgate_mininet.stock.proxy import Proxy
from bloomgate_mininet.stock.quirks import Quirks
from bloomgate_mininet.waiting import wait_until

PACKETS = 1_500
SMALL_TABLE = 100


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    """The same rules and packets three times: with other actions, and then pinned as well."""
    rules = tmp_path_factory.mktemp("rules") / "rules.txt"
    rules.write_text(five_field_rules(160))
    flags = ("--rules", rules, "--disguised", 0.3)
    return [
        fates.prepare(tmp_path_factory.mktemp("fates"), PACKETS, 5, *flags, *more)
        for more in ((), ("--variant", 1), ("--variant", 2, "--pinned"))
    ]


class Bed:
    def __init__(self, controller, net, receiver, proxy):
        self.rest, self.net, self.receiver, self.proxy = controller.rest, net, receiver, proxy
        self.switch = net.switches[0]

    def check(self, sheet, count=None):
        packets = sheet.packets[:count]
        outcome = fates.send(packets, self.net.hosts[0], self.receiver, batch=fates.STOCK_BATCH)
        assert (outcome.sent, outcome.lost, outcome.misdelivered[:3]) == (len(packets), 0, [])
        assert 0 < outcome.delivered < len(packets)

    def load(self, sheet):
        self.rest.change_policy("PUT", sheet.policy.read_bytes())

    def status(self):
        return self.rest.switches()[1]

    def await_count(self, counter):
        wait_until(counter, lambda: int(self.status()[counter]), 20)

    def await_health(self, healthy=True):
        wait_until(f"healthy to be {healthy}", lambda: self.status()["healthy"] == healthy, 20)

    def entries(self):
        return int(
            re.search(r"flow_count=(\d+)", self.switch.dpctl("dump-aggregate", "table=0"))[1]
        )


@contextmanager
def bed(controller, sheet, switch_kind, lacks=None, topo=None):
    controller.rest.change_policy("PUT", sheet.policy.read_bytes())
    with ExitStack() as stack:
        proxy = lacks and stack.enter_context(Proxy(controller.openflow_port, lacks))
        net = stack.enter_context(
            controller.network(topo or SingleSwitchTopo(2), through=proxy, switch_kind=switch_kind)
        )
        receiver = stack.enter_context(closing(fates.Receiver(net.hosts[-1])))
        for tag in (b"", fates.DISGUISE_TAG):
            receiver.announce(net.hosts[0], tag)
        yield Bed(controller, net, receiver, proxy)


@pytest.mark.parametrize("switch_kind", ["bloomgate", "ovs", "mixed"])
def test_disguised_packets_keep_their_fates_cached_and_pinned(controller, sheets, switch_kind):
    with bed(controller, sheets[0], switch_kind, topo=LinearTopo(2)) as net:
        net.check(sheets[0])
        net.check(sheets[0])
        for sheet in sheets[1:]:
            net.load(sheet)
            net.check(sheet)
        # Only pins lie below the cache's priority.
        assert len(set(re.findall(r"priority=(\d+)", net.switch.dpctl("dump-flows")))) > 160
        net.await_health()
        assert (int(net.status()["refusals"]), int(net.status()["repairs"])) == (0, 0)


@pytest.mark.parametrize(
    ("switch_kind", "source"),
    [
        ("ovs", "features"),
        ("bloomgate", "setting"),
        ("ovs", "TABLE_FULL"),
        pytest.param("bloomgate", "features", marks=pytest.mark.long),
        pytest.param("ovs", "setting", marks=pytest.mark.long),
        pytest.param("bloomgate", "TABLE_FULL", marks=pytest.mark.long),
    ],
)
def test_a_small_table_is_filled_and_evicted_from(controller, sheets, switch_kind, source):
    if source == "setting":
        settings = {"bloomgate:switch-settings": {"capacity": SMALL_TABLE - 1}}
        controller.rest.succeed("PUT", SETTINGS, settings)
    lacks = Quirks(capacity=SMALL_TABLE, states_capacity=source == "features")
    with bed(controller, sheets[0], switch_kind, lacks) as net:
        net.check(sheets[0])
        net.await_count("evictions")
        net.await_health()
        assert 0.8 * SMALL_TABLE < net.entries() <= SMALL_TABLE
        refused = net.proxy.refusals[quirks.TABLE_FULL]
        assert (refused > 0) == (source == "TABLE_FULL")
        net.check(sheets[0])
        assert net.proxy.refusals[quirks.TABLE_FULL] == refused


def test_a_large_table_is_used_beyond_2000_entries(controller, tmp_path):
    sheet = fates.prepare(tmp_path, 4_000, 5, "--locality", 0)
    with bed(controller, sheet, "ovs", Quirks(capacity=50_000)) as net:
        net.check(sheet)
        assert net.entries() > 2_500
        assert int(net.status()["evictions"]) == 0


def test_a_switch_with_one_table_gets_combined_entries(controller, sheets, switch_kind):
    with bed(controller, sheets[0], switch_kind, Quirks(one_table=True)) as net:
        net.check(sheets[0])
        net.check(sheets[0])
        assert re.search(r"in_port=.*actions=.*output:", net.switch.dpctl("dump-flows"))
        net.await_health()
        assert not net.proxy.refusals.keys() - {quirks.BAD_EXPERIMENTER}


def test_a_slow_switch_that_reorders_and_has_no_port_masks(controller, sheets, switch_kind):
    lacks = Quirks(reorder_seed=1, changes_per_second=100, port_masks=False, capacity=SMALL_TABLE)
    with bed(controller, sheets[0], switch_kind, lacks) as net:
        net.check(sheets[0])
        net.load(sheets[1])
        net.check(sheets[1])
        net.check(sheets[1])
        net.await_health()
        flows = net.switch.dpctl("dump-flows")
        assert re.search(r"priority=65000,.*tp_dst=\d+[ ,]", flows)
        [session] = net.proxy.sessions
        assert 0 < session.refusals[quirks.BAD_MASK] <= session.longest_backlog
        assert session.longest_backlog <= lacks.changes_per_second
        assert session.refusals[quirks.TABLE_FULL] == int(net.status()["repairs"]) == 0


def test_a_switch_is_unhealthy_while_it_is_silent_and_mended_after_del_flows(
    controller, sheets, switch_kind
):
    with bed(controller, sheets[0], switch_kind) as net:
        net.check(sheets[0], 300)
        net.await_health()
        net.switch.dpctl("del-flows")
        net.await_count("repairs")
        net.await_health()
        net.check(sheets[0], 300)

        server = net.switch.daemons.servers[-1] if switch_kind == "ovs" else net.switch.agent
        server.process.send_signal(signal.SIGSTOP)
        try:
            net.await_health(False)
        finally:
            server.process.send_signal(signal.SIGCONT)
        net.await_health()
        shown = json.loads(bloomgate("stats", "--json", environment=controller.environment))
        assert [switch["healthy"] for switch in shown["switch"]] == [True]
