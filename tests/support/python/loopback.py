"""Programs that talk UDP to each other on 127.0.0.1."""

import contextlib
import socket
import subprocess
import time
from pathlib import Path

from pipelines import child_env

HOST = "127.0.0.1"


def udp_socket(port=0):
    made = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        made.bind((HOST, port))
    except OSError:
        made.close()
        raise
    return made


def free_port():
    """The port above it is free too, for RTCP."""
    while True:
        with udp_socket() as rtp, contextlib.suppress(OSError, OverflowError):
            port = rtp.getsockname()[1]
            udp_socket(port + 1).close()
            return port


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)


@contextlib.contextmanager
def running(command, port=None, env=None):
    """A process that is ended on leaving. With `port`, waits until it listens there."""
    words = command.split() if isinstance(command, str) else [str(word) for word in command]
    with subprocess.Popen(words, env=env or child_env(), stdout=subprocess.PIPE) as process:
        try:
            if port:
                wait_until(lambda: process.poll() is not None or is_bound(port))
            yield process
        finally:
            process.kill()


def is_bound(port):
    return f" 0100007F:{port:04X} 00000000:0000 " in Path("/proc/net/udp").read_text()
