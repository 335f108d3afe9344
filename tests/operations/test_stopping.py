"""Each program signals only itself, at the moment when that does most harm."""

import subprocess
import sys
from textwrap import dedent, indent

import pytest

from tests.stack_fixtures import PATIENCE_S


def printed_by(block):
    program = (
        "import signal, time, weakref\n"
        "from gaitweb.embedded.stopping import ASK_AGAIN_S, until_stopped\n"
        f"with until_stopped():{indent(dedent(block), '    ')}\n"
        "    time.sleep(20)\n"
        "    print('missed')\n"
        "print('stopped')"
    )
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, stderr=subprocess.STDOUT, text=True, timeout=PATIENCE_S).split()


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_signal_that_comes_in_a_finaliser_still_stops_it(name):
    block = f"""
        weakref.finalize(set(), signal.raise_signal, signal.{name})
    """
    assert printed_by(block) == ["stopped"]


def test_signal_that_a_library_turns_into_an_error_still_stops_it():
    block = """
        try:
            try:
                signal.raise_signal(signal.SIGTERM)
            finally:
                raise OSError("could not roll back")
        except OSError:
            print("retrying")
    """
    assert printed_by(block) == ["retrying", "stopped"]


def test_second_signal_does_not_cut_the_clean_up_short():
    block = """
        try:
            signal.raise_signal(signal.SIGTERM)
        finally:
            signal.raise_signal(signal.SIGINT)
            time.sleep(1.5 * ASK_AGAIN_S)
            print("cleaned")
    """
    assert printed_by(block) == ["cleaned", "stopped"]
