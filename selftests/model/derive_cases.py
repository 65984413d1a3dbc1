# SPDX-License-Identifier: GPL-2.0
"""Write the derivations that derive_test and keys_test repeat.

A case is a line: hash id, mode, combiner flag, number of shares, then
"offset length" into derive.bin for each share, each ciphertext, the context
and the output.
"""

import json
import os
import random
import sys
from pathlib import Path

import model

MAX_CONTEXT = 4 << 20
folder = Path(sys.argv[1])
rng = random.Random(2)
pool = bytearray(rng.randbytes(MAX_CONTEXT))


def pick(length):
    return rng.randint(0, MAX_CONTEXT - length), length


def add(data):
    pool.extend(data)
    return len(pool) - len(data), len(data)


def read(spans):
    return [bytes(pool[offset:offset + length]) for offset, length in spans]


def line(name, mode, shares, ciphertexts, context, output):
    spans = [*shares, *ciphertexts, context, add(output)]
    return " ".join(map(str, [
        model.HASHES.index(name) + 1, model.MODES.index(mode),
        int(bool(ciphertexts)), len(shares), *sum(spans, ())])) + "\n"


def case(name, mode, shares, context, length=None, ciphertexts=()):
    if ciphertexts:
        output = model.combine(name, mode, read(shares), read(ciphertexts),
                               *read([context]), length)
    else:
        output = model.derive(name, mode, read(shares), *read([context]),
                              length)
    return line(name, mode, shares, ciphertexts, context, output)


def some_shares(mode, most=3):
    length = rng.randint(16, 140)
    return [pick(length if mode == "xor" else rng.randint(16, 140))
            for _ in range(rng.randint(1, most))]


def every_context_length():
    for name in model.HASHES:
        for mode in model.MODES:
            for length in range(2 * model.hasher(name).block_size + 3):
                yield case(name, mode, some_shares(mode), pick(length))


def varied():
    for name in model.HASHES:
        for mode in model.MODES:
            most = model.hasher(name).digest_size if mode == "raw" else 200
            for turn in range(12):
                shares = some_shares(mode, 16)
                kem = mode != "raw" and turn % 2
                yield case(name, mode, shares, pick(rng.randint(0, 2000)),
                           rng.randint(1, most),
                           [pick(rng.randint(1, 1600)) for _ in shares * kem])


def extremes():
    zeros, leading_zeros = add(bytes(32)), add(bytes(31) + b"\1")
    for mode in model.MODES:
        yield case("sha256", mode, [zeros, leading_zeros], pick(0))
        yield case("sha256", mode, [pick(16)], pick(0), 1)
        yield case("sha512", mode, [pick(8192) for _ in range(16)], pick(1),
                   64 if mode == "raw" else 8192)
    yield case("sha256", "concat", [zeros, zeros], pick(0))
    yield case("blake2b-512", "concat", [pick(32)], pick(MAX_CONTEXT))
    yield case("blake2b-512", "concat", [pick(32), pick(32)], pick(7), None,
               [pick(1), pick(MAX_CONTEXT - 16)])


def published(vectors):
    for name in ("combiners.json", "nist-onestep.json"):
        for record in json.loads((vectors / name).read_text()):
            yield line(record["hash"], "raw",
                       [add(bytes.fromhex(each)) for each in record["shares"]],
                       [], add(bytes.fromhex(record["context"])),
                       bytes.fromhex(record["output"]))


def stored():
    """A logon key cannot be read: expect what it gives as a share."""
    shares = [bytes(range(32)), bytes(range(32, 64))]
    payloads = {mode: model.derive("sha256", mode, shares, b"example",
                                   sealed=True) for mode in model.MODES}
    payloads["longest"] = model.derive("sha256", "concat", shares, b"example",
                                       8192, sealed=True)
    payloads["combiner"] = model.combine(
        "sha256", "concat", shares, [b"\xaa", b"\xbb\xbb"], b"example",
        sealed=True)
    for name, payload in payloads.items():
        output = model.derive("sha256", "concat", [payload], b"")
        yield f"{name} {output.hex()}\n"


series = {"lengths": every_context_length(), "varied": varied(),
          "extremes": extremes(), "stored": stored()}
if os.environ.get("SKPRF_VECTORS"):
    series["published"] = published(Path(os.environ["SKPRF_VECTORS"]))
for title, lines in series.items():
    (folder / f"derive.{title}").write_text("".join(lines))
(folder / "derive.bin").write_bytes(pool)
