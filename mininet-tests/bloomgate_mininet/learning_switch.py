"""A plain learning switch for os-ken: the controller that ours is measured against."""

from typing import Any

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.lib.addrconv import mac
from os_ken.ofproto import ofproto_v1_3 as protocol
from os_ken.ofproto import ofproto_v1_3_parser as messages


class LearningSwitch(OSKenApp):
    OFP_VERSIONS = (protocol.OFP_VERSION,)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.ports: dict[tuple[int, bytes], int] = {}

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)  # type: ignore[misc]
    def punt_misses(self, event: Any) -> None:
        punt = messages.OFPActionOutput(protocol.OFPP_CONTROLLER, protocol.OFPCML_NO_BUFFER)
        _install(event.msg.datapath, 0, [punt])

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)  # type: ignore[misc]
    def learn(self, event: Any) -> None:
        switch, frame, entrance = event.msg.datapath, event.msg.data, event.msg.match["in_port"]
        # Slices, as os-ken's packet parser would be slower, and the peer should be at its best.
        destination, source = bytes(frame[:6]), bytes(frame[6:12])
        self.ports[switch.id, source] = entrance
        port = self.ports.get((switch.id, destination), protocol.OFPP_FLOOD)
        actions = [messages.OFPActionOutput(port)]
        if port != protocol.OFPP_FLOOD:
            _install(switch, 1, actions, eth_dst=mac.bin_to_text(destination))
        no_buffer = protocol.OFP_NO_BUFFER
        switch.send_msg(messages.OFPPacketOut(switch, no_buffer, entrance, actions, frame))


def _install(switch: Any, priority: int, actions: list[Any], **fields: str) -> None:
    instructions = [messages.OFPInstructionActions(protocol.OFPIT_APPLY_ACTIONS, actions)]
    match = messages.OFPMatch(**fields)
    switch.send_msg(
        messages.OFPFlowMod(switch, priority=priority, match=match, instructions=instructions)
    )
