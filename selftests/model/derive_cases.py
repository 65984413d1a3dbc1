# SPDX-License-Identifier: GPL-2.0
"""Write the derivations that derive_test and keys_test repeat.

A case is a line: hash id, mode, combiner flag, number of shares, then
"offset length" into derive.bin for each share, each ciphertext, the context,
the salt, the check value and the output.  An empty check value is not tested.
"""

import json
import os
import random
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import model

Span = tuple[int, int]
Spans = Sequence[Span]

NOTHING = (0, 0)
MAX_CONTEXT = 4 << 20
folder = Path(sys.argv[1])
rng = random.Random(2)
pool = bytearray(rng.randbytes(MAX_CONTEXT))


def pick(length: int) -> Span:
    return rng.randint(0, MAX_CONTEXT - length), length


def add(data: bytes) -> Span:
    pool.extend(data)
    return len(pool) - len(data), len(data)


def read(spans: Spans) -> list[bytes]:
    return [bytes(pool[offset:offset + length]) for offset, length in spans]


def line(name: str, mode: str, shares: Spans, ciphertexts: Spans,
         context: Span, output: bytes, salt: Span = NOTHING,
         check: bytes = b"") -> str:
    spans = [*shares, *ciphertexts, context, salt, add(check), add(output)]
    return " ".join(map(str, [
        model.HASHES.index(name) + 1, model.ALL_MODES.index(mode),
        int(bool(ciphertexts)), len(shares), *sum(spans, ())])) + "\n"


def case(name: str, mode: str, shares: Spans, context: Span,
         length: int | None = None, ciphertexts: Spans = (),
         salt: Span = NOTHING, checked: bool = False) -> str:
    """A mode that takes no context, salt or check value gets none."""
    context = NOTHING if mode == "hkdf-extract" else context
    salt = salt if mode in model.SALTED_MODES else NOTHING
    label, salt_bytes = read([context, salt])
    inputs = name, mode, read(shares), model.frame(read(ciphertexts), label)
    checked = checked and mode in ("concat", "xor")
    return line(name, mode, shares, ciphertexts, context,
                model.derive(*inputs, length, salt=salt_bytes), salt,
                model.check(*inputs, length) if checked else b"")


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
                           [pick(rng.randint(1, 1600)) for _ in shares * kem],
                           checked=True)


def around(*sizes: int) -> list[int]:
    return [size + i for size in sizes for i in (-1, 0, 1)]


def standard_modes() -> Iterator[str]:
    """Salts and keys around the block size; outputs around whole digests."""
    for name in model.HASHES:
        block = model.hasher(name).block_size
        size = model.hasher(name).digest_size
        for mode in model.STANDARD_MODES:
            most = model.max_length(name, mode)
            for n in around(block, 2 * block):
                yield case(name, mode, [pick(16), pick(n - 16)], pick(n),
                           salt=pick(n))
            for n in (1, *around(size, 2 * size), 3 * size):
                yield case(name, mode, some_shares(mode),
                           pick(rng.randint(0, 99)), min(n, most),
                           salt=pick(rng.randint(0, 1) * size))
            yield case(name, mode, [pick(32)], NOTHING, most)


def standard_limits() -> Iterator[str]:
    for mode in model.STANDARD_MODES:
        yield case("sha256", mode, [pick(8192) for _ in range(16)],
                   pick(1 << 16), min(33, model.max_length("sha256", mode)),
                   salt=pick(8192))


def thresholds() -> Iterator[str]:
    """Every length past the sizes of the module's buffers."""
    def pair(length: int = 32) -> Spans:
        return [pick(length), pick(length)]

    for name in ("sha224", "sha256"):
        for n in range(1400):
            yield case(name, "concat", pair(), pick(n))
    for n in range(1, 701):
        yield case("sha256", "concat", pair(), pick(7), None,
                   [pick(n), pick(32)])
    for n in range(16, 300):
        yield case("sha256", "concat", [pick(16), pick(n)], pick(7))
        yield case("sha256", "xor", pair(n), pick(7))
        yield case("sha256", "concat", pair(), pick(7), n - 15, checked=True)
        yield case("sha256", "hkdf", pair(), pick(n))
        yield case("sha256", "onestep-hmac", pair(), pick(7), salt=pick(n))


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
          "standard": standard_modes(), "limits": standard_limits(),
          "thresholds": thresholds(), "extremes": extremes(),
          "stored": stored()}
if os.environ.get("SKPRF_VECTORS"):
    series["published"] = published(Path(os.environ["SKPRF_VECTORS"]))
for title, lines in series.items():
    (folder / f"derive.{title}").write_text("".join(lines))
(folder / "derive.bin").write_bytes(pool)
