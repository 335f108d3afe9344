"""`python -m benchmarks scale`."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from benchmarks.isolation import keep_to
from benchmarks.scale import clinics
from gaitweb.embedded.errors import StartError
from gaitweb.kernel_cache import ensure_kernel_cache


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks scale",
        description="Times pages and API lists in a network of 2,000 patients and in the demo clinic. "
        "The network takes 7 GB of disk. The exit status is 1 if a target is missed.",
    )
    parser.add_argument("--keep", metavar="DIR", type=Path, help="keep both clinics here, and use those found here")
    parser.add_argument("--only", metavar="NAME", action="append", help="the requests with this in their name")
    parser.add_argument("--requests", metavar="N", type=_count, help="of each kind (default: 60 to 200, by the time)")
    parser.add_argument("--plans", action="store_true", help="print the plans of each request's slowest queries")
    options = parser.parse_args(arguments)
    with ExitStack() as stack:
        folder = (options.keep or Path(stack.enter_context(TemporaryDirectory(prefix="gaitweb-scale-")))).resolve()
        demo, network = folder / "demo", folder / "network"
        keep_to(network)
        ensure_kernel_cache()
        django.setup()
        from benchmarks.scale.comparison import compare  # It needs the settings.

        try:
            clinics.make_demo(demo)
            clinics.make_network(demo, network)
            both = stack.enter_context(clinics.served(demo)), stack.enter_context(clinics.served(network))
            return 0 if compare(*both, options.only or [""], options.requests, with_plans=options.plans) else 1
        except StartError as error:
            print(error, file=sys.stderr)
            return 2


def _count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("give 1 or more")
    return int(text)
