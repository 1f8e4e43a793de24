"""More packets, rules or patience than the system was sized for."""

import multiprocessing
import re
import socket
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from multiprocessing.sharedctypes import Synchronized
from typing import Any

from mininet.topo import SingleSwitchTopo

from .. import fates, openflow
from ..network import network, raw_socket
from ..waiting import wait_until
from .rig import EVEN, Bed, Figure, Rig, live_heap_megabytes, require

METRICS_PORT = 19090
FLOOD_RATE = 100_000
CACHED_RATE = 5_000
FLOODED_ADDRESS = bytes.fromhex("020000000003")


def drops_by_reason() -> Counter[str]:
    with closing(HTTPConnection("127.0.0.1", METRICS_PORT, timeout=60)) as connection:
        connection.request("GET", "/metrics")
        text = connection.getresponse().read().decode()
    found = re.findall(r'^bloomgate_switch_drops_total\{.*reason="(\w+)".*\} (\d+)', text, re.M)
    return +Counter({reason: int(count) for reason, count in found})


@contextmanager
def sending(host: Any, frames: Sequence[bytes], rate: int, seconds: float) -> Iterator[Any]:
    """Goes round the frames in a process of its own. Gives its count, final after the block."""
    forked = multiprocessing.get_context("fork")
    sent = forked.Value("q", 0)
    with closing(raw_socket(host)) as source:
        sender = forked.Process(target=_pace, args=(source, frames, rate, seconds, sent))
        sender.start()
        try:
            yield sent
            sender.join()
        finally:
            sender.kill()


def _pace(
    source: socket.socket,
    frames: Sequence[bytes],
    rate: int,
    seconds: float,
    sent: "Synchronized[int]",
) -> None:
    start, count = time.monotonic(), 0
    while (elapsed := time.monotonic() - start) < seconds:
        due = min(int(elapsed * rate), count + 1_000)
        for number in range(count, due):
            source.send(frames[number % len(frames)])
        sent.value = count = due
        time.sleep(max(0, (count + 50) / rate - (time.monotonic() - start)))


def _delivered_share(bed: Bed, packet: fates.Packet, seconds: float) -> float:
    """Of one flow at a steady rate from the first host."""
    delivered = 0
    bed.receiver.socket.settimeout(1)
    with sending(bed.net.hosts[0], [packet.frame], CACHED_RATE, seconds) as sent:
        end = time.monotonic() + seconds + 1
        while time.monotonic() < end:
            with suppress(TimeoutError):
                frame = bed.receiver.socket.recv(2048)
                if frame[:6] == fates.RECEIVER_ADDRESS:
                    require(frame[6:12] == packet.mark, "the cached flow met a wrong fate")
                    delivered += 1
    return float(delivered / sent.value)


def flood(rig: Rig) -> list[Figure]:
    """One port sends new flows as fast as a stated rate, beside a cached flow on another."""
    seconds = 60
    sheet = rig.sheet(50_000, "--sample", 100_000, *EVEN)
    rig.load(sheet)
    cached = next(packet for packet in sheet.packets if packet.mark)
    frames = [FLOODED_ADDRESS + b"\x02" * 6 + packet.frame[12:] for packet in sheet.packets]
    with rig.bed(SingleSwitchTopo(4), opts=f"--metrics {METRICS_PORT}") as bed:
        with closing(fates.Receiver(bed.net.hosts[2], FLOODED_ADDRESS)) as flooded:
            flooded.announce(heard_by=bed.net.hosts[0])
        agent = bed.net.switches[0].agent
        bed.check([cached])
        calm = _delivered_share(bed, cached, 5)
        with (
            ThreadPoolExecutor(1) as thread,
            sending(bed.net.hosts[1], frames, FLOOD_RATE, seconds) as offered,
        ):
            echoes = thread.submit(_slowest_echo, bed.net.switches[0].listenPort, seconds)
            flooded_share = _delivered_share(bed, cached, seconds)
        rig.await_agreement(1)
        require(
            len(re.findall(f":{rig.controller.openflow_port}.* connected$", agent.output(), re.M))
            == 1,
            "the session with the controller broke",
        )
        bed.receiver.drain()
        bed.check(sheet.packets[:1_000])
        drops = drops_by_reason() + Counter(in_the_controller=rig.count("dropped-punts"))
        return [
            Figure("new flows offered", offered.value / seconds, "/s", at_least=0.99 * FLOOD_RATE),
            Figure("rate kept by the cached flow", 100 * flooded_share / calm, "%", at_least=90),
            Figure("slowest echo", 1_000 * echoes.result(), "ms", at_most=2_000),
            Figure("agent's heap afterwards", live_heap_megabytes(agent.process.pid), "MB"),
            Figure("controller's heap", live_heap_megabytes(rig.controller.process.pid), "MB"),
            *(Figure(f"dropped: {reason}", count) for reason, count in sorted(drops.items())),
        ]


def _slowest_echo(port: int, seconds: float) -> float:
    slowest, end = 0.0, time.monotonic() + seconds
    with openflow.connect(f"tcp:127.0.0.1:{port}") as switch:
        while (start := time.monotonic()) < end:
            switch.socket.sendall(openflow.message(openflow.ECHO_REQUEST))
            switch.expect(openflow.ECHO_REPLY)
            slowest = max(slowest, time.monotonic() - start)
            time.sleep(0.2)
    return slowest


def deaf_controller(rig: Rig) -> list[Figure]:
    """A controller asks for every packet, and then stops reading."""
    frames = [b"\x02" * 8 + number.to_bytes(4) + b"\x88\xb5" * 700 for number in range(20_000)]
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        network(
            SingleSwitchTopo(1), listener.getsockname()[1], opts=f"--metrics {METRICS_PORT}"
        ) as net,
        openflow.Connection(listener.accept()[0]) as deaf,
    ):
        deaf.send(openflow.add_flow(0, [], openflow.output(openflow.CONTROLLER)))
        deaf.barrier()

        def flood_for_a_second() -> int:
            # It still talks, so that the switch does not give it up.
            deaf.send(openflow.message(openflow.ECHO_REPLY))
            with sending(net.hosts[0], frames, 10_000, 1):
                pass
            return drops_by_reason()["punt_queue_full"]

        wait_until("the switch's queue to fill", flood_for_a_second)
        pid = net.switches[0].agent.process.pid
        full = live_heap_megabytes(pid)
        for _ in range(rig.size(30, 3)):
            flood_for_a_second()
        heap = live_heap_megabytes(pid)
        dropped = drops_by_reason().total()
    return [
        Figure("packets of 1.4 KB dropped and counted", dropped),
        Figure("agent's heap", heap, "MB"),
        Figure("its growth once the queue is full", heap - full, "MB", at_most=1),
    ]


def saturation(rig: Rig) -> list[Figure]:
    """Filters of one bit for each entry, with seeds that nobody set."""
    sheet = rig.sheet(rig.size(20_000, 2_000), *EVEN)
    rig.load(sheet)
    figures, seeds = [], set()
    for name in ("gate", "tsa-bf"):
        with rig.bed(SingleSwitchTopo(2), filter=name, tcam=2_000, filter_bits=2_000) as bed:
            # Of a burst of punts, only as many are cached as the switch confirms in time.
            wait_until(
                "saturation",
                lambda: bed.check(sheet.packets) and rig.controller.rest.table(1)["saturated"],
            )
            rig.await_agreement(1)
            table = rig.controller.rest.table(1)
            require(int(table["false-negatives"]) == 0, f"{name} stopped packets that match")
            seeds.add(table["seed"])
            rate = 100 * float(table["false-positive-rate"])
            figures.append(Figure(f"false positives of {name}", rate, "%"))
        wait_until("the switch to go", lambda: not rig.controller.rest.switches())
    require(len(seeds) == 2, "two switches chose the same seed")
    return figures
