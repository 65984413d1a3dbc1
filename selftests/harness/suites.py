# SPDX-License-Identifier: MIT
"""Which tests there are, and where "make test" runs each."""

from dataclasses import dataclass
from fnmatch import fnmatch
from functools import partial

from dev import kbuild
from vm import kernels
from vm.arch import ARCHES, NATIVE, Arch
from vm.host import Failure, need
from vm.kernels import LONGTERM, Kernel

from . import checks, guests, released
from .guests import KUNIT
from .programs import SELFTESTS
from .report import Jobs, Report

# A test's name, and its entry in kselftest's list
TESTS = {path.stem: path.name.removesuffix(".c")
         for path in sorted(SELFTESTS.glob("*/*_test.*"))
         if path.suffix in (".c", ".sh")}
FIPS = "fips_test"
COUNTED = "*_icount_*"
# These take long, and reach nothing that depends on the width of a pointer.
NOT_AS_32_BIT = """*_icount_* fault* hash_failure* limits* stall* unload_race*
    wipe*"""

NO_VECTORS = "published vectors"
STOCK_LACKS = (NO_VECTORS, "CONFIG_(KASAN|FAIL|FAULT_INJECTION)",
               "CONFIG_(TRUSTED_KEYS|USER_DECRYPTED_DATA)")
DEBUG_LACKS = (NO_VECTORS, "the module loop")
# These are slow, and test the command or the manual, so one kernel is enough.
ONCE = """command_backend_test command_schedule_test examples_test inputs_test
    manual_test standard_modes_test standard_vectors_test storage_test
    suites_test tls_test upgrade_test"""
# The debug kernels have neither Curve25519 nor BLAKE2b as a module.
STOCK_ONLY = "consumer_test missing_hash_test"
# Under KASAN a process takes long to start, and these scripts start hundreds.
# The tests in C make the same calls.
SCRIPTS = "command_check_test command_derive_test command_mux_test"
NOT_ON_DEBUG = f"{ONCE} {STOCK_ONLY} {SCRIPTS} {COUNTED}"
# A run on all kernels must fit CI's hour, so only the long-term kernel gets
# every test.  These mostly test userspace, or repeat in bulk what others do.
REPEATS = """command_check_test command_derive_test command_keys_test
    command_mux_test library_* load_test mux_order_test standard_keys_test"""
# The stock kernels run these, and the fuzzers take the same paths under KASAN.
SLOW_ON_DEBUG = """cgroup_test derive_test key_users_test template_test
    unload_test wipe_derive_test wipe_kernel_api_test wipe_mux_test"""


@dataclass(frozen=True)
class Configuration:
    """What is known of a kernel that CI boots."""

    lacks: tuple[str, ...]      # patterns for all the reasons to skip there
    leaves_out: str = ""        # tests that run there only when named
    spared: str = ""            # and those that a run on all kernels omits
    runs_32_bit: bool = False


CONFIGURATIONS = {
    "debug": Configuration(DEBUG_LACKS, NOT_ON_DEBUG,
                           f"{REPEATS} {SLOW_ON_DEBUG}"),
    "newest": Configuration(DEBUG_LACKS, NOT_ON_DEBUG),
    LONGTERM: Configuration(STOCK_LACKS, runs_32_bit=True),
    "6.1": Configuration(STOCK_LACKS, f"{ONCE} {COUNTED}", REPEATS),
    "rt": Configuration(STOCK_LACKS,
                        f"{ONCE} *pace_icount_* curious_icount_*", REPEATS),
}
ANY_OTHER = Configuration(("",), COUNTED)


def _matches(name: str, patterns: str) -> bool:
    return any(fnmatch(name, pattern) for pattern in patterns.split())


def _is_program(name: str) -> bool:
    return TESTS.get(name) == name


def tests_for(kernel: Kernel, leave_out: str) -> list[str]:
    return [name for name in [KUNIT] * kernel.has("KUNIT") + [*TESTS]
            if name not in (FIPS, released.TEST)
            and not _matches(name, leave_out)]


def steps(names: list[str], kernel: Kernel) -> dict[str, str]:
    return {name: guests.command(TESTS.get(name, name), kernel)
            for name in names}


class Run:
    """One "make test", of the named tests or, given no names, of all."""

    def __init__(self, names: list[str]) -> None:
        self.report = Report()
        self.other_jobs: Jobs = {
            FIPS: self._in_fips_mode,
            released.TEST: partial(released.run, self.report),
            "build32": self._build_32,
            "staging": self._stage_an_installation,
            "kselftest": self._use_lib_mk,
        }
        known = [KUNIT, *TESTS, *self.other_jobs, *checks.CHECKS,
                 *(f"{name}32" for name in TESTS if _is_program(name))]
        # A test may be named with its folder.
        self.names = {name.rpartition("/")[2] for name in names}
        if unknown := self.names - {*known}:
            raise Failure(f"no test is named {' or '.join(sorted(unknown))}; "
                          f"there are {' '.join(known)}")

    def _chosen(self, names: list[str]) -> list[str]:
        return [name for name in names if not self.names or name in self.names]

    def _boot(self, title: str, kernel: Kernel, names: list[str],
              narrow: list[str], counted: bool = False) -> None:
        if not names and not narrow:
            return
        commands = steps(names + [f"{name}32" for name in narrow], kernel)
        if counted:
            commands = {name: f"SKPRF_ICOUNT=1 {commands[name]}"
                        for name in commands}
        guest = guests.test_guest(title, kbuild.Build(kernel), commands,
                                  sorted(self.names))
        guest.count_instructions = counted
        if narrow:
            guests.add_32_bit(guest, narrow)
        guests.run_guest(guest, self.report)

    def _on_kernel(self, name: str, arch: Arch, spare: bool = False) -> None:
        if self.names and self.names <= {*self.other_jobs, *checks.CHECKS}:
            return
        kernel = kernels.find(name, arch)
        title = kernel.name + f"-{arch.debian}" * (arch is not NATIVE)
        configuration = CONFIGURATIONS.get(title, ANY_OTHER)
        omit = configuration.leaves_out + f" {configuration.spared}" * spare
        names = self._chosen(tests_for(kernel, "" if self.names else omit))
        counted = [name for name in names if _matches(name, COUNTED)]
        narrow = [name for name in TESTS if f"{name}32" in self.names or (
            not self.names and configuration.runs_32_bit and _is_program(name)
            and not _matches(name, NOT_AS_32_BIT))]

        self.report.allow_skips(title, configuration.lacks)
        self._boot(title, kernel, [n for n in names if n not in counted],
                   narrow)
        self._boot(f"{title}-icount", kernel, counted, [], counted=True)

    def _in_fips_mode(self) -> None:
        """The module cannot load there, which suits all_skip.sh too."""
        kernel = kernels.find(LONGTERM)
        commands = steps([FIPS], kernel) | {"all_skip": "./all_skip.sh"}
        guest = guests.test_guest("fips", kbuild.Build(kernel), commands,
                                  load=False)
        guest.boot_options = "fips=1"
        guests.run_guest(guest, self.report)

    def _build_32(self) -> None:
        """A 64-bit division would leave modpost with an undefined helper."""
        arch = ARCHES["i386"]
        kbuild.Build(kernels.find(arch.series, arch)).modules()
        self.report.verdict("host: build32", [])

    def _stage_an_installation(self) -> None:
        checks.run_script(SELFTESTS / "installing/staging.sh", self.report,
                          HEADERS=str(kernels.find("6.1").headers))

    def _use_lib_mk(self) -> None:
        need("rsync")
        checks.run_script(SELFTESTS / "installing/kselftest.sh", self.report,
                          KERNEL_SOURCE=str(kernels.source()))

    def _other_jobs(self) -> Jobs:
        jobs = self.other_jobs | checks.jobs(self.report)
        if {*self._chosen([*jobs])} & {*checks.CHECKS}:
            need("make", "gcc", "libc6-dev", "g++", "pkgconf", "binutils",
                 "clang", "libclang-rt-dev")
        return {name: jobs[name] for name in self._chosen([*jobs])}

    def on(self, kernel: str, arch: Arch) -> int:
        jobs: Jobs = {kernel: partial(self._on_kernel, kernel, arch)}
        return self.report.run(jobs | (self._other_jobs() if self.names
                                       else {}))

    def everywhere(self) -> int:
        # The debug kernel takes longest, so the rest runs beside it.
        jobs: Jobs = {name: partial(self._on_kernel, name, NATIVE, spare=True)
                      for name in ("debug", LONGTERM, "6.1", "rt")}
        return self.report.run(jobs | self._other_jobs())
