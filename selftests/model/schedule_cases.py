# SPDX-License-Identifier: GPL-2.0
"""Write the schedules that schedule_test compiles.

A case is a line of numbers: n; n times "budget weight slots"; the first slot
and the length of a window; its oracles; the number of queries; and for each
"oracle slot".
"""

import itertools
import random
import sys
from fractions import Fraction
from math import floor
from pathlib import Path

import model

rng = random.Random(3)


def line(budgets, weights, first, oracles, queries=(), slots=()):
    counts = model.slot_counts(budgets, weights)
    numbers = [len(budgets), *itertools.chain(*zip(budgets, weights, counts)),
               first, len(oracles), *oracles,
               len(queries), *itertools.chain(*zip(queries, slots))]
    return " ".join(map(str, numbers)) + "\n"


def all_queries(budgets):
    return [i for i, budget in enumerate(budgets) for _ in range(budget)]


def whole(budgets, weights, written, queries):
    return line(budgets, weights, 0, written, queries,
                model.embed(written, queries))


def papers():
    """Lemma 1: oracle i at 1/q, 2/q ... nq/q, where q is its budget."""
    for n in (1, 2, 3):
        for budgets in itertools.product(range(1, 5), repeat=n):
            string = [i for _, i in sorted(
                (Fraction(j, q), i) for i, q in enumerate(budgets)
                for j in range(1, n * q + 1))]
            yield line(budgets, [rng.randint(1, 9)] * n, 0, string)


def orders():
    for budgets in ((3, 2), (2, 0, 1), (2, 2, 1)):
        for weights in ((1, 1, 1), (3, 1, 2), (1, 7, 1)):
            weights = weights[:len(budgets)]
            written = model.schedule(budgets, weights)
            for queries in sorted({*itertools.permutations(
                    all_queries(budgets))}):
                yield whole(budgets, weights, written, queries)


def wide():
    for n in (4, 7, 16, 33, 64):
        budgets = [rng.randint(0, 4) for _ in range(n - 1)] + [1]
        weights = [rng.randint(1, 4) for _ in range(n)]
        queries = rng.sample(all_queries(budgets), sum(budgets))
        yield whole(budgets, weights, model.schedule(budgets, weights),
                    queries)


def place_far(counts, queries):
    """Placing in a schedule too long to write out, with fractions."""
    def passed(oracle, point):
        time, owner = point
        whole_slots = floor(time * counts[oracle])
        tied = whole_slots and whole_slots == time * counts[oracle]
        return whole_slots - bool(tied and oracle > owner)

    point = (Fraction(0), 0)
    for oracle in queries:
        point = (Fraction(passed(oracle, point) + 1, counts[oracle]), oracle)
        yield sum(passed(i, point) for i in range(len(counts))) - 1


def largest():
    most = 2**32 - 1
    for budgets, weights in (
            ([most], [2**20]),
            ([most // 2, most // 2 - 1], [1, 1]),
            ([most // 2, 0, 3], [1, 2**20, 1]),
            ([most - 4096, 4095], [2**20, 1]),
            ([most // 64 - i for i in range(63)] + [5], [2**20] * 64)):
        counts = model.slot_counts(budgets, weights)
        queries = [i for i, q in enumerate(budgets) for _ in range(min(q, 5))]
        for time in (0, Fraction(1, 2), Fraction(rng.getrandbits(40), 2**40),
                     1 - Fraction(20, most)):
            rng.shuffle(queries)
            yield line(budgets, weights,
                       *model.window(budgets, weights, time, 300),
                       queries, list(place_far(counts, queries)))


for series in (papers, orders, wide, largest):
    Path(sys.argv[1], f"schedule.{series.__name__}").write_text(
        "".join(series()))
