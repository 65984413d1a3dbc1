# SPDX-License-Identifier: GPL-2.0
"""A paced run, walked one slot at a time on a made-up clock.

The module counts slots in closed form, and shares nothing with this. Run as a
program, it prints module/tests/pace_expected.h.
"""

import random
from collections.abc import Iterable, Iterator

import model

SPENT, TOO_LATE = -1, -2


class Run:
    def __init__(self, budgets: list[int], weights: list[int],
                 servers: list[int], pace: int) -> None:
        self.slots: list[int] = model.schedule(budgets, weights)
        self.left, self.servers, self.pace = list(budgets), servers, pace
        self.now = self.released = self.answered = self.lost = 0
        self.next_release: int | None = None
        self.query: int | None = None       # its slot, until that is released
        self.last_query = -1
        self.started = self.finished = False

    def _count_answer(self, time: int) -> None:
        self.answered += 1
        if self.released < len(self.slots):
            self.next_release = time + self.pace

    def _start(self) -> None:
        if not self.started:
            self.started, self.next_release = True, self.now + self.pace

    def wait(self, time: int) -> None:
        self.now += time
        while self.next_release is not None and self.next_release <= self.now:
            slot, release = self.released, self.next_release
            self.released, self.next_release = slot + 1, None
            if self.query == slot:
                self.query = None
            elif self.query is None and not self.finished:
                self.lost += 1
            if self.slots[slot] not in self.servers:
                self._count_answer(release)

    def server_has_turn(self) -> bool:
        return self.answered < self.released

    def answer(self) -> None:
        assert self.server_has_turn()
        self._count_answer(self.now)

    def client_is_free(self) -> bool:
        return not self.finished and self.last_query < self.answered

    def ask(self, oracle: int) -> int:
        """The query's slot, or why it has none."""
        assert self.client_is_free()
        if not self.left[oracle]:
            return SPENT
        if oracle not in self.slots[self.released:]:
            return TOO_LATE
        self.left[oracle] -= 1
        self.last_query = self.query = self.slots.index(oracle, self.released)
        self._start()
        return self.query

    def finish(self) -> None:
        assert self.client_is_free()
        self.finished = True
        self._start()


PACE = 10
ANSWER, FINISH, LOOK = 7, 8, 9
# Budgets, weights, and the oracles that are servers
PLANS: list[tuple[list[int], list[int], list[int]]]
PLANS = [([6], [1], []), ([4], [1], [0]), ([4, 3], [1, 1], []),
         ([3, 2], [1, 1], [0, 1]), ([8, 1], [3, 1], [1]),
         ([5, 2], [1, 1], [0]), ([2, 0, 2], [1, 1, 1], [1, 2]),
         ([2, 3, 1], [2, 3, 1], [0, 2]), ([1, 6, 2, 1], [1, 4, 2, 1], [3])]
DELAYS = [0, 0, 1, 3, 9, 9, 10, 10, 11, 19, 20, 21, 47]


def play(run: Run, dice: random.Random) -> Iterator[tuple[int, ...]]:
    """Random moves until the run is over, each with the state after it."""
    def pick(choices: list[int]) -> int:
        return choices[int(dice.random() * len(choices))]

    while not run.finished or run.answered < len(run.slots):
        delay = pick(DELAYS)
        run.wait(delay)
        moves = [ANSWER] * 12 * run.server_has_turn()
        if run.client_is_free():
            moves += [*range(len(run.left))] * 4
            moves += [FINISH] * 3 * (run.released > 0.8 * len(run.slots))
        move, slot = pick([LOOK, *moves]), 0
        if move == ANSWER:
            run.answer()
        elif move == FINISH:
            run.finish()
        elif move != LOOK:
            slot = run.ask(move)
        pause = run.next_release - run.now if run.next_release else 0
        yield delay, move, slot, run.released, run.lost, pause


def braces(values: Iterable[int]) -> str:
    return "{ " + ", ".join(map(str, values)) + " }"


def main() -> None:
    dice = random.Random(1)
    games = [(plan, [*play(Run(*plan, PACE), dice)]) for plan in PLANS * 2]
    steps = [braces(step) + "," for _, game in games for step in game]
    print("/* SPDX-License-Identifier: GPL-2.0 */")
    print("/* Printed by selftests/model/pace_model.py; do not edit. */\n")
    for name, value in dict(PACE=PACE, ANSWER=ANSWER, FINISH=FINISH, LOOK=LOOK,
                            SPENT=f"({SPENT})",
                            TOO_LATE=f"({TOO_LATE})").items():
        print(f"#define MODEL_{name} {value}")
    print("\nstatic const struct model_run model_runs[] = {")
    for (budgets, weights, servers), game in games:
        mask = sum(1 << oracle for oracle in servers)
        print(f"\t{{ {len(budgets)}, {braces(budgets)}, {braces(weights)}, "
              f"{mask:#x}, {len(game)} }},")
    print("};\n\nstatic const struct model_step model_steps[] = {")
    for first in range(0, len(steps), 3):
        print("\t" + " ".join(steps[first:first + 3]))
    print("};")


if __name__ == "__main__":
    main()
