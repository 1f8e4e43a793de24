"""An OpenDaylight that has never seen Bloomgate: first as it is, then with the kar installed."""

import json
import re
from contextlib import closing

import pytest
from karaf import SECOND_SSH_PORT, console, copy_stock_distribution, second_controller
from mininet.topo import LinearTopo, SingleSwitchTopo
from policies import behind_an_access_list

from bloomgate_mininet import fates
from bloomgate_mininet.network import network
from bloomgate_mininet.project import ROOT
from bloomgate_mininet.rest import STATISTICS
from bloomgate_mininet.waiting import wait_until

TABLE = "/rests/data/opendaylight-inventory:nodes/node=openflow:1/flow-node-inventory:table=0"


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stock one")
    copy_stock_distribution(folder / "distribution")
    with started_in(folder) as controller:
        controller.await_ready()
        yield controller


@pytest.fixture(scope="module")
def restarted(stock):
    """With the feature that an earlier test installs. A new model stops the plugin's own flows."""
    stock.stop()
    with started_in(stock.state.parent) as controller:
        controller.await_ready()
        wait_until("the model", lambda: controller.rest.request("GET", STATISTICS)[0] == 200, 180)
        yield controller


def started_in(folder):
    return second_controller(
        folder / "state", "--without-bloomgate", BLOOMGATE_DISTRIBUTION=folder / "distribution"
    )


def wire(name, in_port, out_port):
    output = {"order": 0, "output-action": {"output-node-connector": str(out_port)}}
    return {
        "id": name,
        "table_id": 0,
        "priority": 10,
        "match": {"in-port": f"openflow:1:{in_port}"},
        "instructions": {"instruction": [{"order": 0, "apply-actions": {"action": [output]}}]},
    }


def counted_packets(rest, flow):
    status, text = rest.request("GET", f"{TABLE}/flow={flow}?content=nonconfig")
    if status != 200:
        return 0
    (stored,) = json.loads(text)["flow-node-inventory:flow"]
    statistics = stored.get("opendaylight-flow-statistics:flow-statistics", {})
    return int(statistics.get("packet-count", 0))


def test_flows_in_the_stock_inventory_reach_the_switch_and_its_statistics(stock):
    assert stock.rest.request("GET", STATISTICS)[0] == 400
    with network(SingleSwitchTopo(2), stock.openflow_port) as net:
        wait_until("the switch", lambda: stock.rest.request("GET", TABLE)[0] == 200)
        for flow in (wire("east", 1, 2), wire("west", 2, 1)):
            body = {"flow-node-inventory:flow": [flow]}
            stock.rest.succeed("PUT", f"{TABLE}/flow={flow['id']}", body)
        wait_until("both flows", lambda: net["s1"].dpctl("dump-flows").count("priority=10") == 2)

        assert net.pingAll(timeout="10") == 0

        wait_until("the flow's counters", lambda: counted_packets(stock.rest, "east") >= 2)
        stock.rest.succeed("DELETE", TABLE)
        wait_until("the flows to go", lambda: "priority=10" not in net["s1"].dpctl("dump-flows"))


def test_the_feature_installs_from_its_kar_and_serves_a_network(stock):
    def run(command):
        return console(command, "admin", stock.rest.password, SECOND_SSH_PORT)

    (kar,) = ROOT.glob("features/odl-bloomgate/target/*.kar")
    assert "No matching features" in run("feature:install odl-bloomgate")

    assert "rror" not in run(f"kar:install {kar.as_uri()}")
    assert "Uninstalled" in run("feature:status odl-bloomgate")
    # As if it had lost the race that an install makes it run again.
    run("scr:disable org.opendaylight.aaa.encrypt.impl.OSGiEncryptionServiceConfigurator")
    assert "rror" not in run("feature:install odl-bloomgate")

    wait_until("the model", lambda: stock.rest.request("GET", STATISTICS)[0] == 200, 180)
    assert "it is started again" in (stock.state / "data/log/karaf.log").read_text(errors="replace")
    with stock.network(LinearTopo(2)) as net:
        assert net.pingAll(timeout="10") == 0
        wait_until("the filters to agree", lambda: stock.rest.switches()[1]["filters-agree"])


@pytest.mark.long
def test_the_journal_is_patched_from_the_restart_on(restarted):
    log = (restarted.state / "data/log/karaf.log").read_text(errors="replace")
    assert len(set(re.findall(r"Patched (\S+)", log))) == 6


@pytest.mark.long
def test_a_large_access_list_stands_in_front_of_the_stock_inventory(
    restarted, switch_kind, tmp_path
):
    stock = restarted
    stock.rest.reset()
    sheet = behind_an_access_list(stock, tmp_path)
    behind = TABLE.replace("table=0", "table=1")
    for flow in (wire("east", 1, 2), wire("west", 2, 1)):
        body = {"flow-node-inventory:flow": [flow | {"table_id": 1}]}
        stock.rest.succeed("PUT", f"{behind}/flow={flow['id']}", body)
    with (
        stock.network(SingleSwitchTopo(2), switch_kind=switch_kind) as net,
        closing(fates.Receiver(net.hosts[1])) as receiver,
    ):
        wait_until("both flows", lambda: net["s1"].dpctl("dump-flows").count("priority=10,") == 2)
        receiver.announce(heard_by=net.hosts[0])
        outcome = fates.send(sheet.packets, net.hosts[0], receiver, batch=fates.STOCK_BATCH)
        assert (outcome.lost, outcome.misdelivered) == (0, [])
        assert 0 < outcome.delivered < outcome.sent
        assert int(stock.rest.switches()[1]["repairs"]) == 0
