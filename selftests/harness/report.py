# SPDX-License-Identifier: MIT
"""Run jobs side by side, and count and print their results."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Callable

from vm.host import Failure
from .tap import FAILED, PASSED, SKIPPED, Result

DETAIL_LINES = 80


def summary(counts: Counter[str]) -> str:
    skips = f", {counts[SKIPPED]} skipped" if counts[SKIPPED] else ""
    return f"{counts[PASSED]} passed, {counts[FAILED]} failed{skips}"


class Report:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._lock = threading.Lock()

    def add(self, title: str, results: list[Result]) -> None:
        counts = Counter(result.outcome for result in results)
        verdict = ("FAIL" if counts[FAILED] else
                   "ok" if counts[PASSED] else "skip")
        tally = f" ({counts[PASSED]}/{len(results)})" * (len(results) > 1)
        lines = [f"{verdict:4} {title}{tally}"]
        for result in results:
            if result.outcome == PASSED:
                continue
            lines.append(f"     {result.outcome}: {result.name}")
            lines += [f"       {line}"
                      for line in result.details[-DETAIL_LINES:]]
        with self._lock:
            self._counts += counts
            print("\n".join(lines), flush=True)

    def verdict(self, title: str, complaints: list[str]) -> None:
        """Add one result, which passes if nothing is complained of."""
        self.add(title, [Result(title, FAILED if complaints else PASSED,
                                tuple(complaints))])

    def run(self, jobs: dict[str, Callable[[], object]]) -> int:
        """Run the jobs, two at a time, and return the exit status."""
        def attempt(title: str) -> None:
            try:
                jobs[title]()
            except Failure as failure:
                self.verdict(title, str(failure).splitlines())

        pool = ThreadPoolExecutor(2)
        try:
            list(pool.map(attempt, jobs))
        finally:
            pool.shutdown(cancel_futures=True)
        print(summary(self._counts))
        return int(bool(self._counts[FAILED] or not self._counts[PASSED]))
