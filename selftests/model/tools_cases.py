# SPDX-License-Identifier: GPL-2.0
"""Inputs for the tests of the library and the command, and what must come out.

A file of cases has lines of "name;output;arguments", with "|" between the
lines of an output. A file of suites has lines of a suite's name, its four
inputs and its output, in hex.
"""

import base64
import math
import random
import sys
from fractions import Fraction
from pathlib import Path

import model
import suites

OUT = Path(sys.argv[1]) / "tools"
RANDOM = random.Random(4)
A, B = bytes(range(32)), bytes(range(32, 64))


def save(name, data):
    (OUT / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return name


def save_lines(name, rows, separator):
    save(name, "".join(separator.join(map(str, row)) + "\n" for row in rows))


def key(shares, context=b"", mode="concat", name="sha256", **options):
    return model.derive(name, mode, shares, context, **options).hex()


def model_suites():
    for name in suites.SUITES:
        inputs = suites.random_inputs(name, RANDOM)
        yield (name, *(each.hex() or "-" for each in inputs),
               suites.combine(name, inputs).hex())


def derive_cases():
    both = "--share a.bin --share binfile:b.bin"
    for i, name in enumerate(model.HASHES):
        mode = model.MODES[i % 3]
        yield (f"{name} in {mode} mode", key([A, B], b"x", mode, name),
               f"derive --hash {name} --mode={mode} {both} --context text:x")
    for length in (1, 40, 8192):
        yield (f"{length} bytes of output", key([A], length=length),
               f"derive --share a.bin --length {length}")
    for length in (190, 191, 192):
        output = bytes.fromhex(key([A], length=length))
        yield (f"{length} bytes in base64", base64.b64encode(output).decode(),
               f"derive --share a.bin --length {length} --base64")
    longest = RANDOM.randbytes(8192)
    save("longest.hex", "".join(f"0x{b:02x},\r\n" for b in longest)
         .encode("utf-16-le"))
    yield ("16 shares, the longest among them", key([longest] + [A] * 15),
           "derive --share hexfile:longest.hex" + " --share a.bin" * 15)
    yield ("a context that looks like hex is binary", key([A], b"00ff\n"),
           "derive --share a.bin --context " + save("context", "00ff\n"))
    for mode in ("concat", "xor"):
        output = model.combine("sha384", mode, [A, B], [B, b"\xbb"], b"l", 70)
        yield (f"the KEM combiner in {mode} mode", output.hex(),
               f"combine --hash sha384 --mode {mode} --length 70 "
               "--share a.bin --ciphertext binfile:b.bin "
               "--share binfile:b.bin --ciphertext hex:BB --label text:l")


def schedule_cases():
    def lines(numbers):
        return "|".join(map(str, numbers))

    for budgets, weights in (([3, 2], [1, 1]), ([2, 0, 1], [1, 1, 1]),
                             ([8, 1], [3, 1]), ([1] * 64, [1] * 64)):
        slots = model.schedule(budgets, weights)
        plan = f"--weights {','.join(map(str, weights))} " + " ".join(
            map(str, budgets))
        run = [i for i, q in enumerate(budgets) for _ in range(q)]
        RANDOM.shuffle(run)
        yield (f"a list of {len(slots)} slots", lines(slots[:200]),
               f"schedule --list --count 200 {plan}")
        yield (f"a run in {len(slots)} slots", lines(model.embed(slots, run)),
               f"schedule --embed {','.join(map(str, run))} {plan}")
    first, slots = model.window([2000000000, 7], None,
                                Fraction(3999999995, 4000000000), 99)
    yield ("the end of a long list", lines(slots),
           f"schedule --list --from {first} 2000000000 7")


def cost_cases():
    """The number of oracles, the most that they may cost, budgets, costs."""
    plans = [([2**20, 16], [1, 1]), ([1, 1], [1, 2]), ([5], [7]),
             ([3, 0, 2], [1, 1000, 1]), ([4 * 10**9, 1000], [1, 10**9]),
             ([2**31, 2**30, 2**29, 1], [1, 10**6, 10**3, 1]),
             ([2**26 - 2**20] * 64, list(range(1, 65)))]
    for _ in range(12):
        n = RANDOM.randint(2, 6)
        plans.append(([RANDOM.randint(1, 2**RANDOM.randint(1, 28))
                       for _ in range(n)],
                      [RANDOM.randint(1, 1000) for _ in range(n)]))
    for budgets, costs in plans:
        slots = model.slot_counts(budgets)
        equal = sum(m * c for m, c in zip(slots, costs))
        ideal = sum(math.sqrt(q * c) for q, c in zip(budgets, costs)) ** 2
        # Rounding up may cost one slot of each oracle.
        goal = min(equal, math.ceil(1.001 * ideal) + sum(costs))
        if max(slots) >= 2**32:
            goal = 2**63    # Any weights that fit will do.
        elif sum(budgets) > 2**29:
            goal = equal    # The slot limit may forbid the ideal.
        yield (len(budgets), goal,
               *(value for pair in zip(budgets, costs) for value in pair))


def main():
    OUT.mkdir()
    save("a.bin", A)
    save("b.bin", B)
    sealed = key([A, B], length=64, sealed=True)
    save("sealed", sealed)
    save("sealed.key", key([bytes.fromhex(sealed)]))
    save("ssh.key", key([model.digest("sha256", A + B)]))
    save("a.key", key([A]) + "\n")
    save("largest.key", key([A], bytes(4 << 20)) + "\n")
    abc = model.digest("sha256", b"abc")
    save("chain", f"{abc.hex()} {model.digest('sha256', abc).hex()}\n")
    save("weighted", "|".join(map(str, model.schedule([3, 2], [3, 1]))))
    save("game", " ".join(str(slot) for slot, oracle
                          in enumerate(model.schedule([4, 3, 2]))
                          if oracle == 2))
    save_lines("derive.cases", derive_cases(), ";")
    save_lines("schedule.cases", schedule_cases(), ";")
    save_lines("model.suites", model_suites(), " ")
    save_lines("suite.names", suites.standard_names(), " ")
    save_lines("costs", cost_cases(), " ")


main()
