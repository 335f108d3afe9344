"""Programs that some tests need and pip does not bring."""

import os
import shutil
import socket

import pytest


def missing(message):
    """Skips the test, except in CI, which must install all that the tests need."""
    (pytest.fail if os.environ.get("CI", "").lower() in ("true", "1") else pytest.skip)(message)


def program(name, package, folders=()):
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), *os.get_exec_path()]))
    return found or missing(f"There is no {name} on PATH. Install {package}")


def free_ports(count):
    listeners = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [listener.getsockname()[1] for listener in listeners]
    for listener in listeners:
        listener.close()
    return ports
