"""Karaf's console over SSH, and a controller that runs beside the shared one."""

import os
import subprocess
import tempfile
from pathlib import Path

from bloomgate_mininet.controller import Controller

SECOND_SSH_PORT = 8111


def console(command, user, password, port=8101):
    """What one command prints, or what ssh says if it is not let in."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        askpass = Path(folder, "askpass")
        askpass.write_text('#!/bin/sh\necho "$PASSWORD"\n')
        askpass.chmod(0o700)
        options = ["StrictHostKeyChecking=no", "UserKnownHostsFile=/dev/null"]
        options += ["PubkeyAuthentication=no", "NumberOfPasswordPrompts=1", "LogLevel=ERROR"]
        done = subprocess.run(
            ["ssh", "-F/dev/null", *(f"-o{option}" for option in options)]
            + [f"-p{port}", f"{user}@127.0.0.1", command],
            env=os.environ
            | {"SSH_ASKPASS": str(askpass), "SSH_ASKPASS_REQUIRE": "force", "PASSWORD": password},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
    return done.stdout + done.stderr


def second_controller(state, *flags):
    other_ports = ["--ssh-port", SECOND_SSH_PORT, "--cluster-port", 2560]
    return Controller(state, *other_ports, *flags, rest_port=8191, openflow_port=6663)
