"""Open vSwitch's ovs-ofctl against the agent, with real frames through its ports."""

import re

import pytest

from bloomgate_mininet.namespace import Namespace
from bloomgate_mininet.processes import Server
from bloomgate_mininet.project import Failure
from bloomgate_mininet.standalone import Wiring, agent
from bloomgate_mininet.tap import Tap
from bloomgate_mininet.waiting import wait_until

FRAME = bytes.fromhex("020000000002 020000000001 88b5") + bytes(range(50))

# As ovs-ofctl prints them, so that what goes in must come out.
FLOWS = [
    "priority=1,ip,in_port=1,nw_dst=10.0.0.0/8 actions=dec_ttl,output:2",
    "priority=2,tcp,nw_src=10.0.0.5/255.0.255.255,tp_dst=0x50/0xfff0 actions=CONTROLLER:65535",
    "priority=3,dl_vlan=7,dl_vlan_pcp=3 actions=pop_vlan,push_mpls:0x8847,FLOOD",
    "priority=4,arp,arp_op=1,arp_tpa=10.0.0.9 actions=set_field:2->arp_op,IN_PORT",
    "priority=5,udp6,ipv6_dst=2001:db8::/32,tp_src=53 actions=set_queue:3,output:1",
    "priority=6,mpls,mpls_label=99,mpls_bos=1 actions=pop_mpls:0x0800,goto_table:9",
    "priority=7,tun_id=0x5 actions=clear_actions,write_actions(ALL),write_metadata:0x1/0xf",
    "table=253, priority=8,metadata=0x1,dl_dst=01:00:00:00:00:00/01:00:00:00:00:00 actions=drop",
    "idle_timeout=500, hard_timeout=600, send_flow_rem priority=9,icmp,icmp_type=8 actions=NORMAL",
]


@pytest.fixture(scope="module")
def booted():
    with Namespace() as place:
        for number in (1, 2):
            place.link(f"port{number}", f"far{number}")
        with agent(Wiring(place, ["port1", "port2"], dpid=42), "--tcam", 1000) as running:
            yield running


@pytest.fixture
def switch(booted):
    for command in ("del-flows", "del-groups", "del-meters"):
        booted.ofctl(command)
    return booted


def listed(switch, *selection):
    lines = switch.ofctl("dump-flows", "--no-stats", *selection).splitlines()
    return sorted(line.strip() for line in lines)


def canonical(flow):
    """With the match's terms sorted, as ovs-ofctl has an order of its own."""
    match, actions = flow.split(" actions=")
    return sorted(re.split(r"[, ]+", match)), actions


def test_show_and_the_descriptions(switch):
    shown = switch.ofctl("show")
    assert "dpid:000000000000002a" in shown
    assert re.findall(r"(\d)\((\w+)\): addr", shown) == [("1", "port1"), ("2", "port2")]
    assert "Manufacturer: Bloomgate" in switch.ofctl("dump-desc")
    features = switch.ofctl("dump-table-features")
    assert "max_entries=1000" in features
    assert "next tables: 1-253" in features
    assert re.search(r"arbitrary mask: .*tcp_\{src,dst,flags\}", features)


def test_flows_come_back_as_they_went_in(switch):
    switch.add_flows(*FLOWS)
    assert sorted(map(canonical, listed(switch))) == sorted(map(canonical, FLOWS))
    assert f"flow_count={len(FLOWS)}" in switch.ofctl("dump-aggregate")
    assert len(listed(switch, "ip")) == 3
    assert len(listed(switch, "out_port=1")) == 1


def test_flows_are_changed_deleted_and_replaced(switch, tmp_path):
    switch.add_flows("cookie=1,tcp,actions=1", "cookie=2,udp,actions=1", "priority=5,ip,actions=1")
    switch.ofctl("mod-flows", "cookie=2/-1,ip,actions=2")
    switch.ofctl("mod-flows", "--strict", "priority=5,ip,actions=drop")
    switch.ofctl("del-flows", "out_port=1")
    assert listed(switch) == ["cookie=0x2, udp actions=output:2", "priority=5,ip actions=drop"]

    wanted = tmp_path / "flows"
    wanted.write_text("\n".join([*FLOWS, "cookie=2,udp,actions=1"]))
    switch.ofctl("replace-flows", wanted)
    assert len(listed(switch)) == len(FLOWS) + 1
    assert switch.ofctl("diff-flows", wanted) == ""


def test_a_table_fills_up_and_is_listed_in_parts(switch):
    switch.add_flows(*(f"tcp,tp_dst={port},actions=1" for port in range(1000)))
    with pytest.raises(Failure, match="OFPFMFC_TABLE_FULL"):
        switch.add_flows("udp,actions=1")
    switch.add_flows("tcp,tp_dst=5,actions=2")
    assert len(listed(switch)) == 1000


def test_an_extension_of_open_vswitch_gets_its_error(switch):
    with pytest.raises(Failure, match="OFPBAC_BAD_VENDOR"):
        switch.add_flows("actions=resubmit(,3)")
    with pytest.raises(Failure, match="OFPBMC_BAD_FIELD"):
        switch.add_flows("reg0=1,actions=1")
    assert listed(switch) == []


def counter(text, name):
    return int(re.search(rf"{name}[=:](\d+)", text).group(1))


def test_a_frame_is_counted_by_port_table_flow_meter_and_group(switch):
    switch.ofctl("add-meter", "meter=3,pktps,burst,stats,band=type=drop,rate=900,burst_size=50")
    switch.ofctl("add-group", "group_id=4,type=all,bucket=output:1")
    switch.ofctl("mod-group", "group_id=4,type=ff,bucket=watch_port:2,output:2")
    switch.add_flows("in_port=1,actions=meter:3,group:4")
    received = counter(switch.ofctl("dump-ports", 1), "rx pkts")
    matched = counter(switch.ofctl("dump-tables"), "matched")
    with Tap(switch.namespace, "far1") as sender, Tap(switch.namespace, "far2") as receiver:
        sender.send(FRAME)
        assert receiver.receive() == FRAME

    assert counter(switch.ofctl("dump-ports", 1), "rx pkts") == received + 1
    assert counter(switch.ofctl("dump-tables"), "matched") == matched + 1
    assert "n_packets=1, n_bytes=64" in switch.ofctl("dump-flows")
    assert "flow_count:1 packet_in_count:1 byte_in_count:64" in switch.ofctl("meter-stats")
    assert "ref_count=1,packet_count=1,byte_count=64" in switch.ofctl("dump-group-stats")
    assert "type=drop rate=900 burst_size=50" in switch.ofctl("dump-meters")
    assert "type=ff,bucket=watch_port:2,actions=output:2" in switch.ofctl("dump-groups")
    assert "drop dscp_remark" in switch.ofctl("meter-features")
    assert "fast failover group" in switch.ofctl("dump-group-features")


def test_packet_out(switch):
    with Tap(switch.namespace, "far2") as receiver:
        actions = "push_vlan:0x8100,set_field:4101->vlan_vid,output:2"
        switch.ofctl("packet-out", f"in_port=controller,packet={FRAME.hex()},actions={actions}")
        assert receiver.receive() == FRAME[:12] + bytes.fromhex("81000005") + FRAME[12:]


def test_monitor_sees_punts_removals_and_port_changes(switch, tmp_path):
    switch.add_flows("priority=0,actions=controller", "send_flow_rem,cookie=9,tcp,actions=1")
    command = ["ovs-ofctl", "-O", "OpenFlow13", f"--unixctl={tmp_path}/control", "monitor"]
    with switch.namespace.entered():
        monitor = Server("ovs-ofctl", [*command, switch.target, 65535])

    with monitor, Tap(switch.namespace, "far1") as sender:

        def hears_a_punt():
            sender.send(FRAME)
            return "total_len=64 in_port=1 (via no_match)" in monitor.output()

        wait_until("a packet-in", hears_a_punt)
        switch.ofctl("del-flows", "tcp")
        monitor.await_output("reason=delete table_id=0 cookie:0x9")
        switch.ofctl("mod-port", 2, "no-forward")
        monitor.await_output("NO_FWD")
        switch.ofctl("mod-port", 2, "forward")
        switch.namespace.run("ip", "link", "set", "far2", "down")
        monitor.await_output("LINK_DOWN")
    switch.namespace.run("ip", "link", "set", "far2", "up")
    wait_until("the link to return", lambda: "LINK_DOWN" not in switch.ofctl("show"))
