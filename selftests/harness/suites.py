# SPDX-License-Identifier: MIT
"""Which tests there are, and where "make test" runs each."""

import subprocess
import sys
from functools import partial
from pathlib import PurePath
from typing import Callable

from dev import kbuild
from vm import kernels
from . import programs, tap
from vm.arch import ARCHES, NATIVE, Arch
from vm.host import LOGS, Failure
from vm.kernels import LONGTERM, Kernel
from .programs import SELFTESTS
from vm.qemu import STEP_SECONDS, Guest
from .report import Report
from vm.transcript import Record, Transcript

KUNIT = "kunit"
BUILD_32 = "build32"

Tests = dict[str, str]      # name: command


def _found(folder: str, suffixes: str = ".c .sh") -> Tests:
    paths = sorted(path.relative_to(SELFTESTS) for suffix in suffixes.split()
                   for path in (SELFTESTS / folder).glob(f"*_test{suffix}"))
    return {str(path.with_suffix("")): f"./{path}".removesuffix(".c")
            for path in paths}


def guest_tests(kernel: Kernel | None = None) -> Tests:
    """The tests that suit a kernel; without one, those that suit any."""
    tests = {}
    if not kernel or kernel.has("KUNIT"):
        tests[KUNIT] = "modprobe skprf_kunit"
    tests |= _found(".")
    if not kernel or kernel.runs_compat:
        tests |= {f"{name}32": f"{command}32"
                  for name, command in _found(".", ".c").items()}
    if not kernel or kernel.is_debug:
        tests |= _found("debug")
    if not kernel or kernel.is_stock:
        tests |= _found("stock")
    return {name: f"modprobe skprf && {command}"
            for name, command in tests.items()}


def test_guest(name: str, build: kbuild.Build, steps: Tests) -> Guest:
    """A guest that holds every test and module that suits its kernel."""
    kernel = build.kernel
    dependents = ([kbuild.TEST_HELPERS] * kernel.is_debug
                  + [kbuild.CONSUMER] * kernel.is_stock)
    return Guest(name, kernel,
                 build.modules(*dependents, kunit=kernel.has("KUNIT")),
                 programs.selftests(kernel.arch, kernel.runs_compat), steps)


def run_guest(guest: Guest, report: Report, show: bool = False) -> Transcript:
    """Report the TAP of each step, and then the kernel's own conduct."""
    def add(name: str, record: Record) -> None:
        # KUnit reports in the kernel's log, and on 6.1 with no outer plan.
        lines = record.log + record.output if name == KUNIT else record.output
        report.add(f"{guest.name}: {name}",
                   tap.parse(lines, record.status, needs_plan=name != KUNIT))

    transcript = guest.run(show, on_end=add)
    for name in guest.steps:
        if name not in transcript.steps:
            report.verdict(f"{guest.name}: {name}", ["never started"])
        elif transcript.steps[name].status is None:
            add(name, transcript.steps[name])
    report.verdict(f"{guest.name}: kernel health", transcript.trouble())
    return transcript


class Run:
    """One "make test", of the named tests or, given no names, of all."""

    def __init__(self, names: list[str]) -> None:
        self.names = set(names)
        self.report = Report()
        known = [*guest_tests(), *_found("host", ".sh .py"), *_found("fips"),
                 BUILD_32]
        unknown = self.names - {*known, *(PurePath(n).name for n in known)}
        if unknown:
            raise Failure(f"no test is named {' or '.join(sorted(unknown))}; "
                          f"there are {' '.join(known)}")

    def _chosen(self, tests: Tests) -> Tests:
        return {name: command for name, command in tests.items()
                if not self.names or self.names & {name, PurePath(name).name}}

    def _on_host(self) -> None:
        for name, script in self._chosen(_found("host", ".sh .py")).items():
            interpreter = sys.executable if script.endswith(".py") else "sh"
            log = LOGS / f"host-{PurePath(name).name}.log"
            LOGS.mkdir(parents=True, exist_ok=True)
            with open(log, "w") as out:
                status = subprocess.call(
                    ["timeout", str(STEP_SECONDS), interpreter, script],
                    cwd=SELFTESTS, stdin=subprocess.DEVNULL, stdout=out,
                    stderr=out)
            lines = log.read_text(errors="replace").splitlines()
            self.report.add(name, tap.parse(lines, status))

    def _on_kernel(self, name: str, arch: Arch) -> None:
        if not self._chosen(guest_tests()):
            return
        kernel = kernels.find(name, arch)
        tests = self._chosen(guest_tests(kernel))
        title = kernel.name + f"-{arch.debian}" * (arch is not NATIVE)
        if tests:
            run_guest(test_guest(title, kbuild.Build(kernel), tests),
                      self.report)

    def _in_fips_mode(self) -> None:
        tests = self._chosen(_found("fips"))
        if tests:
            guest = test_guest("fips", kbuild.Build(kernels.find(LONGTERM)),
                               tests)
            guest.boot_options = "fips=1"
            run_guest(guest, self.report)

    def _build_32(self) -> None:
        """A 64-bit division would leave modpost with an undefined helper."""
        if self._chosen({BUILD_32: ""}):
            arch = ARCHES["i386"]
            kbuild.Build(kernels.find(arch.series, arch)).modules()
            self.report.verdict(BUILD_32, [])

    def on(self, kernel: str, arch: Arch) -> int:
        return self.report.run({kernel: lambda: self._on_kernel(kernel, arch)})

    def everywhere(self) -> int:
        # The debug kernel takes longest, so the rest runs beside it.
        jobs: dict[str, Callable[[], object]] = {
            name: partial(self._on_kernel, name, NATIVE)
            for name in ("debug", LONGTERM, "6.1")}
        return self.report.run(jobs | {"fips": self._in_fips_mode,
                                       BUILD_32: self._build_32,
                                       "host": self._on_host})
