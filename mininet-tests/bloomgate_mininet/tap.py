"""Whole frames into and out of an interface."""

import socket
import struct

from .namespace import Namespace
from .network import ETH_P_ALL, PACKET_IGNORE_OUTGOING, SO_RCVBUFFORCE, SOL_PACKET

PACKET_AUXDATA = 8
VLAN_VALID = 1 << 4
AUXDATA = struct.Struct("=I12xHH")


class Tap:
    def __init__(self, namespace: Namespace, interface: str) -> None:
        with namespace.entered():
            self.socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        self.socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
        self.socket.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
        self.socket.setsockopt(SOL_PACKET, PACKET_AUXDATA, 1)
        self.socket.bind((interface, ETH_P_ALL))
        self.socket.settimeout(30)

    def send(self, frame: bytes) -> None:
        self.socket.send(frame)

    def receive(self) -> bytes:
        """The next frame, with the VLAN tag that the kernel took out put back."""
        frame, notes, _, _ = self.socket.recvmsg(1 << 17, socket.CMSG_SPACE(AUXDATA.size))
        status, control, tag_type = AUXDATA.unpack(notes[0][2])
        tag = struct.pack("!HH", tag_type, control) if status & VLAN_VALID else b""
        return frame[:12] + tag + frame[12:]

    def __enter__(self) -> "Tap":
        return self

    def __exit__(self, *_: object) -> None:
        self.socket.close()
