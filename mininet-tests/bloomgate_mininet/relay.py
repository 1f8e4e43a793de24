"""Offers a port of our own network namespace on the machine's loopback."""

import os
import socket
import threading
from contextlib import suppress

from .project import Failure

DESCRIPTOR = "BLOOMGATE_RELAY_DESCRIPTOR"


def listen_outside(port: int) -> int:
    """Opens the listener before isolation. A socket stays in the namespace where it was made."""
    try:
        descriptor = socket.create_server(("127.0.0.1", port)).detach()
    except OSError as error:
        raise Failure(
            f"cannot listen on port {port} ({os.strerror(error.errno or 0)});"
            " choose another with --rest-port"
        ) from error
    os.environ[DESCRIPTOR] = str(descriptor)
    return descriptor


def serve_inside(port: int) -> None:
    """Joins each connection to that listener with one to this namespace's port."""
    listener = socket.socket(fileno=int(os.environ[DESCRIPTOR]))
    listener.set_inheritable(False)

    def accept() -> None:
        while True:
            outer, _ = listener.accept()
            threading.Thread(target=join, args=(outer, port), daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()


def join(outer: socket.socket, port: int) -> None:
    with outer, suppress(OSError), socket.create_connection(("127.0.0.1", port)) as inner:
        back = threading.Thread(target=copy, args=(inner, outer), daemon=True)
        back.start()
        copy(outer, inner)
        back.join()


def copy(source: socket.socket, sink: socket.socket) -> None:
    with suppress(OSError):
        while data := source.recv(1 << 16):
            sink.sendall(data)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_WR)
