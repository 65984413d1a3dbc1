# SPDX-License-Identifier: GPL-2.0
"""What the Python checks of inputs share: source_probe, and TAP."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
TOOLS = Path(os.environ["SKPRF_TOOLS"])
FOLDER = tempfile.TemporaryDirectory()
WORK = Path(FOLDER.name)
PROBE = WORK / "source_probe"

verdicts: list[bool] = []


def build():
    """Links the probe with the very objects that make up the command."""
    objects = [TOOLS / "cli" / f"{source.stem}.o"
               for source in (TOP / "tools/cli").glob("*.c")
               if source.stem != "main"]
    subprocess.check_call(
        ["cc", "-O1", "-D_GNU_SOURCE", f"-I{TOP}/uapi", f"-I{TOP}/tools/lib",
         f"-I{TOP}/tools/cli", "-o", PROBE,
         TOP / "selftests/inputs/source_probe.c", *objects,
         TOOLS / "libskprf.a", "-lm"])


def check(name, passed, detail=""):
    verdicts.append(bool(passed))
    if not passed:
        print(f"# {detail!r:.500}")
    print(f"{'' if passed else 'not '}ok {len(verdicts)} {name}")


def skip(name, reason):
    check(f"{name} # SKIP {reason}", True)


def finish():
    print(f"1..{len(verdicts)}")
    sys.exit(not verdicts or not all(verdicts))
