# SPDX-License-Identifier: MIT
"""The machine that runs the guests: its commands, packages and cache."""

import fcntl
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
BUILD = Path(os.environ.get("SKPRF_BUILD") or TOP / "build").resolve()
CACHE = Path(
    os.environ.get("SKPRF_CACHE")
    or Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    / "skprf").resolve()
JOBS = f"-j{len(os.sched_getaffinity(0))}"

# Variables of the calling make, such as ARCH, must not reach Kbuild.
for _name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "ARCH", "KERNEL", "CMD",
              "TESTS"):
    os.environ.pop(_name, None)
os.environ["PATH"] += ":/usr/sbin:/sbin"


class Failure(Exception):
    """Something went wrong that the message explains in full."""


def say(text: str) -> None:
    print(f"==> {text}", file=sys.stderr, flush=True)


def run(*command: object, cwd: Path | None = None) -> str:
    """Run a command and return its output, which a failure shows."""
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, errors="replace")
    if done.returncode:
        raise Failure(f"{shlex.join(words)} failed:\n{done.stdout[-6000:]}")
    return done.stdout


def need(*packages: str) -> None:
    if subprocess.run([HERE / "need.sh", *packages]).returncode:
        raise Failure(f"cannot install {' '.join(packages)}")


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def cached(name: str, fill: Callable[[Path], None]) -> Path:
    """Return a folder of the cache, which fill() makes at most once."""
    folder = CACHE / name
    complete = folder / ".complete"
    folder.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not complete.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            fill(folder)
            complete.touch()
    return folder


def update(path: Path, data: bytes) -> None:
    """Write a file unless it is up to date, which would make make work."""
    if not path.exists() or path.read_bytes() != data:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
