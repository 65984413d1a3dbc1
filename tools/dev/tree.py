# SPDX-License-Identifier: MIT
"""A kernel source tree with skprf in it, and kunit.py on that tree."""

import sys
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from harness import tap
from harness.report import Report
from vm import kernels
from vm.host import TOP, cached, locked, need, run, say

ADD_TO_TREE = TOP / "tools/packaging/add-to-tree.sh"
# The debug kernels have both, and run the same tests.
UML_LACKS = ("two CPUs", "CONFIG_FAILSLAB")


@contextmanager
def with_skprf(series: str, purpose: str) -> Iterator[Path]:
    """A folder in the cache for builds, with such a tree in its "linux"."""
    source = kernels.source(series)
    need("make", "gcc", "libc6-dev", "flex", "bison", "bc", "libelf-dev")

    def fill(folder: Path) -> None:
        # Links are safe, since adding skprf replaces files and edits none.
        run("cp", "--archive", "--link", source, folder / "linux")

    folder = cached(f"{purpose}/{source.parent.name}", fill)
    with locked(folder):
        run(ADD_TO_TREE, folder / "linux")
        yield folder


def kunit(series: str, suites: str, report: Report) -> None:
    with with_skprf(series, "kunit") as folder:
        say("Running kunit.py under User-Mode Linux (5 minutes at first)")
        print(run(sys.executable, "tools/testing/kunit/kunit.py", "run",
                  "--kunitconfig=crypto/skprf", f"--build_dir={folder}/build",
                  "--timeout=900", *suites.split(), cwd=folder / "linux"))
        log = (folder / "build/test.log").read_text(errors="replace")
    report.allow_skips("uml", UML_LACKS)
    report.add("uml: kunit", tap.parse(log.splitlines(), 0))
