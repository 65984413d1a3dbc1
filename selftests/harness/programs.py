# SPDX-License-Identifier: MIT
"""Build the programs that run in a guest, and say where they go there."""

import os
import shutil
import sys
from pathlib import Path

from vm import cpio, kernels
from vm.arch import ARCHES, Arch
from vm.host import BUILD, JOBS, TOP, Failure, fingerprint, locked, need, run, say

SELFTESTS = TOP / "selftests"
BENCH = TOP / "tools/bench"


def build_tools(arch: Arch, *targets: str) -> Path:
    need("make")
    out = BUILD / "guest" / arch.debian / "tools"
    out.mkdir(parents=True, exist_ok=True)
    with locked(out):
        run("make", "-s", JOBS, "-C", TOP / "tools", f"O={out}",
            f"CC={arch.compiler()}", *(out / target for target in targets))
    return out


def tools(arch: Arch) -> cpio.Files:
    """The command and the examples."""
    out = build_tools(arch)
    files: cpio.Files = {f"usr/bin/{name}": out / name
                         for name in ("skprf", "game")}
    return files | {f"examples/{path.name}": path
                    for path in TOP.glob("tools/examples/*.sh")}


def bench(arch: Arch) -> cpio.Files:
    need("libssl-dev")
    out = BUILD / "guest" / arch.debian / "bench"
    out.mkdir(parents=True, exist_ok=True)
    run("make", "-s", JOBS, "-C", BENCH, f"O={out}", f"CC={arch.compiler()}")
    return {"usr/bin/skprf-bench": out / "skprf-bench",
            "usr/bin/bench.sh": BENCH / "guest.sh"}


def compiled_selftests(arch: Arch, compat: bool = False) -> cpio.Files:
    """The C programs; with compat, as static 32-bit ones named NAME32.

    One that does not compile is reported and left out, so that the others
    can run.  If it is a test, running it then fails.
    """
    arch, suffix = (ARCHES["i386"], "32") if compat else (arch, "")
    out = BUILD / "guest" / arch.debian / f"selftests{suffix}"
    names = [f"{path.relative_to(SELFTESTS).with_suffix('')}{suffix}"
             for pattern in ("*.c", "debug/*.c", "stock/*.c")
             for path in SELFTESTS.glob(pattern)]
    make = ("make", "-s", "-k", JOBS, "-C", SELFTESTS, f"O={out}",
            f"CC={arch.compiler()}", f"SUFFIX={suffix}",
            f"LDFLAGS={'-static' * compat}",
            f"TOOLS={build_tools(arch, 'libskprf.a')}",
            f"KERNEL_SOURCE={kernels.source()}")
    try:
        with locked(out):
            run(*make)
    except Failure as failure:
        broken = [name for name in names if not (out / name).exists()]
        say(f"{failure}\n==> DID NOT COMPILE, and left out of the guest: "
            f"{' '.join(broken)}")
    return {f"selftests/{name}": out / name for name in names
            if (out / name).exists()}


def expected_data() -> cpio.Files:
    """What the reference model expects, made anew when its inputs change."""
    vectors = os.environ.get("SKPRF_VECTORS")
    inputs = [*SELFTESTS.glob("model/*.py"),
              *(Path(vectors).glob("*.json") if vectors else ())]
    key = fingerprint([path.read_bytes() for path in sorted(inputs)])
    out, stamp = BUILD / "guest/data", BUILD / "guest/data.key"
    with locked(out):
        if not stamp.exists() or stamp.read_text() != key:
            stamp.unlink(missing_ok=True)
            shutil.rmtree(out, ignore_errors=True)
            out.mkdir()
            for script in sorted(SELFTESTS.glob("model/*_cases.py")):
                run(sys.executable, script, out)
            stamp.write_text(key)
    return cpio.tree(out, "selftests/data")


def selftests(arch: Arch, compat: bool) -> cpio.Files:
    """The tests, and all that they read."""
    say(f"Building the tools and selftests for {arch.debian}")
    files = tools(arch) | compiled_selftests(arch) | expected_data()
    if compat:
        files |= compiled_selftests(arch, compat)
    for path in SELFTESTS.rglob("*.sh"):
        files[str(path.relative_to(TOP))] = path
    for path in (*TOP.glob("README.md"), *TOP.glob("Documentation/*.rst"),
                 *TOP.glob("Documentation/*.svg")):
        files[f"doc/{path.name}"] = path
    return files
