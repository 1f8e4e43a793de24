"""A plain learning switch for os-ken, to test the switch and to measure the controller against."""

from typing import Any

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.ofproto import ofproto_v1_3 as protocol
from os_ken.ofproto import ofproto_v1_3_parser as messages


class LearningSwitch(OSKenApp):
    OFP_VERSIONS = (protocol.OFP_VERSION,)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.ports: dict[tuple[int, str], int] = {}

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)  # type: ignore[misc]
    def punt_misses(self, event: Any) -> None:
        punt = messages.OFPActionOutput(protocol.OFPP_CONTROLLER, protocol.OFPCML_NO_BUFFER)
        _install(event.msg.datapath, 0, [punt])

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)  # type: ignore[misc]
    def learn(self, event: Any) -> None:
        switch, frame, entrance = event.msg.datapath, event.msg.data, event.msg.match["in_port"]
        # Slices, as os-ken's packet parser would be slower, and the peer should be at its best.
        destination, source = frame[:6].hex(":"), frame[6:12].hex(":")
        self.ports[switch.id, source] = entrance
        port = self.ports.get((switch.id, destination), protocol.OFPP_FLOOD)
        actions = [messages.OFPActionOutput(port)]
        if port != protocol.OFPP_FLOOD:
            _install(switch, 1, actions, in_port=entrance, eth_src=source, eth_dst=destination)
        no_buffer = protocol.OFP_NO_BUFFER
        switch.send_msg(messages.OFPPacketOut(switch, no_buffer, entrance, actions, frame))


def _install(switch: Any, priority: int, actions: list[Any], **fields: object) -> None:
    instructions = [messages.OFPInstructionActions(protocol.OFPIT_APPLY_ACTIONS, actions)]
    match = messages.OFPMatch(**fields)
    switch.send_msg(
        messages.OFPFlowMod(switch, priority=priority, match=match, instructions=instructions)
    )
