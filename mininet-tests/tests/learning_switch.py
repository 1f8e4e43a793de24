"""An os-ken application that makes each switch learn where hosts are."""

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.ofproto import ofproto_v1_3 as protocol
from os_ken.ofproto import ofproto_v1_3_parser as messages


def install(switch, priority, port, **fields):
    outputs = [messages.OFPActionOutput(port, protocol.OFPCML_NO_BUFFER)]
    applied = messages.OFPInstructionActions(protocol.OFPIT_APPLY_ACTIONS, outputs)
    match = messages.OFPMatch(**fields)
    switch.send_msg(
        messages.OFPFlowMod(switch, priority=priority, match=match, instructions=[applied])
    )


class LearningSwitch(OSKenApp):
    OFP_VERSIONS = (protocol.OFP_VERSION,)

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.ports = {}

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def on_switch(self, event):
        install(event.msg.datapath, 0, protocol.OFPP_CONTROLLER)

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def on_packet(self, event):
        switch, frame, in_port = event.msg.datapath, event.msg.data, event.msg.match["in_port"]
        destination, source = frame[:6].hex(":"), frame[6:12].hex(":")
        self.ports[switch.id, source] = in_port
        port = self.ports.get((switch.id, destination), protocol.OFPP_FLOOD)
        if port != protocol.OFPP_FLOOD:
            install(switch, 1, port, in_port=in_port, eth_src=source, eth_dst=destination)
        outputs = [messages.OFPActionOutput(port)]
        switch.send_msg(
            messages.OFPPacketOut(switch, protocol.OFP_NO_BUFFER, in_port, outputs, frame)
        )
