# SPDX-License-Identifier: MIT
"""The Makefile's targets that need a guest or a kernel's source."""

import argparse
import os
import sys
from pathlib import Path

import kbuild
import kernels
import programs
from arch import ARCHES, NATIVE
from host import Failure
from qemu import Guest


def shell(args: argparse.Namespace) -> int:
    kernel = kernels.find(args.kernel or "6.12", ARCHES[args.arch])
    debug = kernel.has("KASAN")
    modules = kbuild.Build(kernel).modules(
        kbuild.TEST_HELPERS if debug else kbuild.CONSUMER,
        kunit=kernel.has("KUNIT"))
    guest = Guest("shell", kernel, modules, programs.selftests(
        kernel.arch, debug and kernel.arch is NATIVE))
    guest.steps = {"command": f"modprobe skprf; {args.command}"}
    transcript = guest.run(show=True) if args.command else guest.interact()
    if transcript.trouble():
        raise Failure("\n".join(transcript.trouble()))
    return max((step.status or 0 for step in transcript.steps.values()),
               default=0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target")
    for name in ("kernel", "arch", "command", "vectors"):
        parser.add_argument(f"--{name}")
    args = parser.parse_args()
    args.arch = args.arch or "x86_64"
    if Path(args.vectors).is_dir():
        os.environ["SKPRF_VECTORS"] = str(Path(args.vectors).resolve())
    try:
        return shell(args)
    except Failure as failure:
        print(f"skprf: {failure}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
