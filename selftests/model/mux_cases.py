# SPDX-License-Identifier: GPL-2.0
"""Expected traces and answers for the multiplexer's tests.

Each line is a row of fields in hex, where "-" is an empty one.
"""

import sys
from pathlib import Path

import model
import pace_model

SHARES = [bytes(range(32)), bytes(range(32, 64))]
PLANS = [([3], [1]), ([3, 2], [1, 1]), ([2, 0, 1], [1, 1, 1]),
         ([2, 1, 1], [1, 1, 1]), ([4, 1], [3, 1]), ([1, 2, 1], [2, 3, 1])]


def orders(budgets):
    """Every sequence of queries within the budgets, short ones included."""
    yield []
    for oracle, budget in enumerate(budgets):
        if budget:
            rest = [q - (i == oracle) for i, q in enumerate(budgets)]
            yield from ([oracle] + order for order in orders(rest))


def run(budgets, weights, order):
    slots = model.schedule(budgets, weights)
    return budgets, weights, slots, order, model.embed(slots, order)


def kernel_answers():
    for number, name in enumerate(model.HASHES, 1):
        for length in (0, 1, 200, 65536):
            data = bytes(i % 251 for i in range(length))
            yield ([number], model.be(4, length), model.digest(name, data),
                   model.derive(name, "concat", SHARES, data))


def adaptive_run(seed, stateful):
    """Ask a server, SHA-256 and the PRF directly, ten times each.

    Each answer is the next query, and its first byte picks the oracle.
    """
    left, state, message, answers = [10, 10, 10], 0, seed, b""
    while any(left):
        oracle = message[0] % 3
        while not left[oracle]:
            oracle = (oracle + 1) % 3
        left[oracle] -= 1
        if oracle == 0:
            if stateful:
                state = (state * 5 + 1 + message[0]) % 256
            message = bytes((x * 3 + 1 + state) % 256 for x in message)
        elif oracle == 1:
            message = model.digest("sha256", message)
        else:
            message = model.derive("sha256", "concat", SHARES, message)
        answers += message
    return seed, answers


def paced_run(budgets, weights, servers, order, thoughts):
    """A client that thinks before each query, for so many quarters of the
    pace, and servers that answer at once. A query too late has slot 255.
    """
    paced, slots = pace_model.Run(budgets, weights, servers, 4), []

    def tick():
        paced.wait(1)
        if paced.server_has_turn():
            paced.answer()

    for oracle, thought in zip(order, thoughts, strict=True):
        for _ in range(thought):
            tick()
        # In a guest, a tie with a release could go either way.
        assert not paced.started or paced.next_release != paced.now + 4
        slot = paced.ask(oracle)
        slots.append(255 if slot == pace_model.TOO_LATE else slot)
        while not paced.client_is_free():
            tick()
    if max(thoughts) < 4:
        assert slots == model.embed(paced.slots, order) and not paced.lost
    return (budgets, weights, [i in servers for i in range(len(budgets))],
            paced.slots, order, thoughts, slots, [paced.lost])


def paced_runs():
    order = [1, 0, 2, 0, 0, 1, 0, 2, 0]
    for servers in [], [0], [1, 2], [0, 1, 2]:
        for thoughts in ([3] * 9, [1, 1, 5, 1, 9, 1, 1, 6, 1],
                         [9, 1, 29, 1, 1, 1, 41, 4, 1]):
            yield paced_run([5, 2, 2], [2, 1, 1], servers, order, thoughts)


def write(name, rows):
    lines = (" ".join(bytes(field).hex() or "-" for field in row) + "\n"
             for row in rows)
    Path(sys.argv[1], name).write_text("".join(lines))


def main():
    seeds = [model.digest("sha256", bytes([i])) for i in range(4)]
    write("mux_orders.txt", (run(budgets, weights, order)
                             for budgets, weights in PLANS
                             for order in orders(budgets)))
    write("mux_long_run.txt", [run([12, 8, 4], [2, 1, 1],
                                   [1, 0, 2, 0, 0, 1] * 4)])
    write("mux_paced.txt", paced_runs())
    write("mux_kernel_answers.txt", kernel_answers())
    write("mux_stateless.txt", (adaptive_run(s, False) for s in seeds))
    write("mux_stateful.txt", (adaptive_run(s, True) for s in seeds))


if __name__ == "__main__":
    main()
