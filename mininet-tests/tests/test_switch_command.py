"""The commands switch, port and trace, as a user runs them."""

import json
import socket
import struct
import urllib.request

import pytest
from released import assert_keys_kept

from bloomgate_mininet.hosts import PORTS, two_hosts
from bloomgate_mininet.namespace import Namespace, run
from bloomgate_mininet.processes import Server
from bloomgate_mininet.project import LAUNCHER, ROOT, Failure, bloomgate
from bloomgate_mininet.standalone import Wiring, agent

METRICS_PORT = 19464
UDP_FRAME = bytes.fromhex(
    "020000000002 020000000001 0800 4500001c 00000000 40110000 0a000001 0a000002 00010035 00080000"
)


def refusal(*arguments):
    with pytest.raises(Failure) as failure:
        bloomgate(*arguments)
    assert "\n" not in str(failure.value)
    return failure.value.exit_code, str(failure.value)


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--port nowhere0", "no Ethernet interface named 'nowhere0'"),
        ("--filter tsa-bf-paper", "is for measuring only"),
        ("--controller 127.0.0.1", "write tcp:HOST:PORT"),
        ("--controller ssl:127.0.0.1:6653", "needs --private-key"),
        ("--tcam 0", "a TCAM holds 1 to"),
    ],
)
def test_a_bad_flag_gets_one_line(flags, advice):
    code, line = refusal("switch", "--dpid", "1", *flags.split())
    assert code == 2
    assert advice in line


def test_a_port_in_use_gets_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, line = refusal("switch", "--dpid", "1", "--listen", f"ptcp:{taken.getsockname()[1]}")
    assert code == 1
    assert "give --listen another port" in line


def test_two_capabilities_are_enough_and_fewer_get_one_line():
    def with_only(capabilities):
        limits = ["setpriv", "--inh-caps=-all", f"--bounding-set=-all{capabilities}"]
        flags = ["--dpid", 1, "--fail-mode", "standalone", "--port", *PORTS]
        return [*limits, LAUNCHER, "switch", *flags]

    with two_hosts() as hosts:
        with pytest.raises(Failure, match=r"failed: bloomgate: .*CAP_NET_RAW.*$"):
            hosts.middle.run(*with_only(""))
        with hosts.middle.entered():
            switch = Server("the switch", with_only(",+net_raw,+net_admin"))
        with switch:
            switch.await_ready()
            assert hosts.carries_intact(1 << 20)


@pytest.fixture(scope="module")
def rig():
    with two_hosts() as hosts:
        wiring = Wiring(hosts.middle, PORTS[:1])
        flags = ["--costs", "paper", "--filter", "gate"]
        with agent(wiring, "--metrics", METRICS_PORT, *flags) as switch:
            switch.add_flows("arp,actions=flood", "ip,nw_dst=10.0.0.0/24,actions=flood")
            yield hosts, switch


def test_a_port_is_added_measured_and_removed_while_it_runs(rig):
    hosts, switch = rig
    with hosts.middle.entered():
        assert bloomgate("port", "add", switch.target, "port2=7") == "7\n"
        assert hosts.carries_intact(1 << 20)
        with urllib.request.urlopen(f"http://127.0.0.1:{METRICS_PORT}/metrics") as page:
            metrics = page.read().decode()
        assert 'port_up{interface="port2",port="7",switch="1"} 1' in metrics
        run("promtool", "check", "metrics", text=metrics)
        assert refusal("port", "add", switch.target, "port2")[1].startswith("port2 is already")
        assert bloomgate("port", "remove", switch.target, "port2") == "7\n"
    assert "port2" not in switch.ofctl("show")


def test_a_trace_of_a_described_or_captured_packet(rig, tmp_path):
    hosts, switch = rig
    capture = tmp_path / "one.pcap"
    header = struct.pack("<IHH8xII8xII", 0xA1B2C3D4, 2, 4, 65535, 1, *[len(UDP_FRAME)] * 2)
    capture.write_bytes(header + UDP_FRAME)
    before = switch.ofctl("dump-tables")
    with hosts.middle.entered():
        text = bloomgate("trace", switch.target, "--pcap", capture, "--in-port", 9)
        steps = json.loads(bloomgate("trace", switch.target, "ipv6", "--json"))["steps"]
        assert refusal("trace", switch.target, "tcp,tcp_dst=web")[0] == 2
        assert refusal("trace", "tcp:127.0.0.1:9", "ip")[0] == 1
    assert_keys_kept("trace", {"steps": steps})
    assert "udp_dst=53" in text
    assert "TCAM hit" in text
    assert "-> port 1 (port1)" in text
    assert [step["kind"] for step in steps] == ["packet", "negative", "drop"]
    assert steps[1]["energy_pj"] < steps[1]["energy_pj_without_filter"] == 234
    assert switch.ofctl("dump-tables") == before


def test_a_secure_listener_lets_in_only_a_signed_client(tmp_path):
    def identity(owner, name, authority):
        files = {"private-key": f"{owner}/{name}.key", "certificate": f"{owner}/{name}.pem"}
        files["ca-cert"] = f"{authority}/ca.pem"
        return [f"--{flag}={tmp_path / file}" for flag, file in files.items()]

    for owner in ("ours", "theirs"):
        run(ROOT / "scripts/certificates.sh", tmp_path / owner)
    # A listener is the server, as a controller otherwise is, and needs such a certificate.
    secure = ["--listen", "pssl:16700", *identity("ours", "controller", "ours")]
    with Namespace() as place, agent(Wiring(place, []), *secure) as switch, place.entered():
        show = ["ovs-ofctl", "-O", "OpenFlow13", "show", "ssl:127.0.0.1:16700"]
        assert "dpid:0000000000000001" in run(*show, *identity("ours", "switch", "ours"))
        traced = bloomgate("trace", show[-1], "ip", *identity("ours", "switch", "ours"))
        assert "dropped: no flow matches" in traced
        with pytest.raises(Failure):
            run(*show, *identity("theirs", "switch", "ours"))
        switch.servers[0].await_output("closing, as TLS failed")
