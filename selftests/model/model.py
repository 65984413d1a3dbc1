# SPDX-License-Identifier: GPL-2.0
"""The reference model: the formats, written for clarity and not for speed.

It shares nothing with the module. Schedules are written out and sorted, with
exact fractions, where the module computes single points.
"""

import hashlib
from fractions import Fraction
from functools import reduce
from math import ceil, floor

# In the order of their ids on the device, which start at 1.
HASHES = ("sha224", "sha256", "sha384", "sha512", "sha3-256", "sha3-384",
          "sha3-512", "blake2b-256", "blake2b-512")
MODES = ("concat", "xor", "raw")


def hasher(name, data=b""):
    if name.startswith("blake2b-"):
        return hashlib.blake2b(data, digest_size=int(name[8:]) // 8)
    return hashlib.new(name.replace("-", "_"), data)


def digest(name, data):
    return hasher(name, data).digest()


def be(size, value):
    return value.to_bytes(size, "big")


def blob(shares):
    lengths = b"".join(be(2, len(share)) for share in shares)
    return be(1, len(shares)) + lengths + b"".join(shares)


def derive(name, mode, shares, context, length=None, sealed=False):
    length = length or hasher(name).digest_size
    if mode == "raw":
        assert length <= hasher(name).digest_size
        return digest(name, b"".join(shares) + context)[:length]
    if mode == "concat":
        keyed = b"skprf\1" + blob(shares)
    else:
        assert mode == "xor"
        total = bytes(reduce(int.__xor__, column) for column in zip(*shares))
        keyed = b"skprf\2" + be(1, len(shares)) + be(2, len(total)) + total
    inner = digest(name, keyed + context)
    tag = b"skprf" + be(1, 3 if sealed else 0) + be(2, length)
    blocks = range(ceil(length / len(inner)))
    return b"".join(digest(name, tag + be(2, i) + inner)
                    for i in blocks)[:length]


def combine(name, mode, shares, ciphertexts, label, length=None, sealed=False):
    framed = b"".join(be(4, len(each)) + each for each in ciphertexts)
    return derive(name, mode, shares, framed + label, length, sealed)


def slot_counts(budgets, weights=None):
    weights = weights or [1] * len(budgets)
    total = sum(w for q, w in zip(budgets, weights) if q)
    return [ceil(Fraction(q * total, w)) for q, w in zip(budgets, weights)]


def schedule(budgets, weights=None):
    """The oracle of every slot."""
    points = [(Fraction(j, m), oracle)
              for oracle, m in enumerate(slot_counts(budgets, weights))
              for j in range(1, m + 1)]
    return [oracle for _, oracle in sorted(points)]


def embed(slots, queries):
    """The slot that each query takes in a written-out schedule."""
    taken = [-1]
    for oracle in queries:
        taken.append(slots.index(oracle, taken[-1] + 1))
    return taken[1:]


def window(budgets, weights, time, count):
    """(first slot, oracles) of the slots after a time, in any schedule."""
    counts = slot_counts(budgets, weights)
    passed = [floor(time * m) for m in counts]
    points = [(Fraction(j, m), oracle)
              for oracle, (m, done) in enumerate(zip(counts, passed))
              for j in range(done + 1, min(m, done + count) + 1)]
    return sum(passed), [oracle for _, oracle in sorted(points)[:count]]
