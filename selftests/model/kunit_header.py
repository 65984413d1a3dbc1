# SPDX-License-Identifier: GPL-2.0
"""Print module/tests/expected.h, the model's answers for model_kunit.c.

Thousands of outputs would not fit in a header, so each series of them is
joined, hashed with SHA-256 and cut to 64 bits.
"""

from collections.abc import Callable, Iterable, Iterator

import model

MAX_CONTEXT = 300       # past two blocks of every hash
MAX_OUTPUT = 200
MAX_SALT = 150          # past one block of every hash
MAX_SWEEP = 400         # past what the module gathers, and two blocks more
PATTERN_SIZE = 8192 + 16

Series = Callable[[str, str], Iterable[bytes]]


def make_pattern() -> Iterator[int]:
    state = 1
    for _ in range(PATTERN_SIZE):
        state = (state * 1664525 + 1013904223) % 2 ** 32
        yield state >> 24


PATTERN = bytes(make_pattern())


def derive(name: str, mode: str, shares: list[bytes], context_len: int,
           length: int | None = None, salt_len: int = 32) -> bytes:
    """A mode that takes no context or no salt gets none."""
    context = b"" if mode == "hkdf-extract" else PATTERN[:context_len]
    salt = PATTERN[7:][:salt_len] if mode in model.SALTED_MODES else b""
    return model.derive(name, mode, shares, context, length, salt=salt)


def shares_for(mode: str, step: int) -> list[bytes]:
    """Their number and lengths vary with the step; so does their place."""
    lengths = [16 + (step + (0 if mode == "xor" else 37 * i)) % 130
               for i in range(1 + step % 3)]
    return [PATTERN[200 * i + step:][:n] for i, n in enumerate(lengths)]


def contexts(name: str, mode: str) -> Iterator[bytes]:
    for n in range(MAX_CONTEXT + 1):
        yield derive(name, mode, shares_for(mode, n), n)


def outputs(name: str, mode: str) -> Iterator[bytes]:
    for n in range(1, min(MAX_OUTPUT, model.max_length(name, mode)) + 1):
        yield derive(name, mode, shares_for(mode, 1), 0, n)


def widest(name: str, mode: str) -> Iterator[bytes]:
    yield derive(name, mode, [PATTERN[i:][:8192] for i in range(16)], 0,
                 model.max_length(name, mode))


def combined(name: str, mode: str) -> Iterator[bytes]:
    for n in range(0 if mode == "raw" else 40):
        ciphertexts = [PATTERN[i:][:1 + 7 * n + i] for i in range(1 + n % 3)]
        yield model.combine(name, mode, shares_for(mode, n), ciphertexts,
                            PATTERN[:n])


def keys_and_salts(name: str, mode: str) -> Iterator[bytes]:
    for n in range(MAX_SALT + 1):
        yield derive(name, mode, [PATTERN[n:][:16 + n]], n, salt_len=n)


def block_edges(name: str, mode: str) -> Iterator[bytes]:
    size = model.hasher(name).digest_size
    for n in (blocks * size + i for blocks in range(4) for i in (-1, 0, 1)):
        if 0 < n <= model.max_length(name, mode):
            yield derive(name, mode, shares_for(mode, n), n, n, salt_len=n)


def swept_contexts(name: str, mode: str) -> Iterator[bytes]:
    for n in range(MAX_SWEEP + 1):
        yield derive(name, mode, [PATTERN[1:33], PATTERN[2:34]], n)


def swept_shares(name: str, mode: str) -> Iterator[bytes]:
    for n in range(16, MAX_SWEEP + 1):
        yield derive(name, mode, [PATTERN[1:][:n], PATTERN[2:][:n]], 9)


def table(title: str, names: Iterable[str], modes: Iterable[str],
          *columns: Series) -> Iterator[str]:
    yield ""
    yield f"/* {', '.join(series.__name__ for series in columns)} */"
    yield f"static const struct expected {title}[] = {{"
    for name in names:
        for mode in modes:
            sums = ["0x" + model.digest("sha256", b"".join(series(name, mode))
                                        )[:8].hex() for series in columns]
            constant = "SKPRF_MODE_" + mode.upper().replace("-", "_")
            gap = "\n\t  " if len(sums) > 2 else " "
            yield f'\t{{ "{name}", {constant},{gap}{{ {", ".join(sums)} }} }},'
    yield "};"


def header() -> str:
    return "\n".join([
        "/* SPDX-License-Identifier: GPL-2.0 */",
        "/* Printed by selftests/model/kunit_header.py; do not edit. */",
        "",
        f"#define MAX_CONTEXT\t{MAX_CONTEXT}",
        f"#define MAX_OUTPUT\t{MAX_OUTPUT}",
        f"#define MAX_SALT\t{MAX_SALT}",
        f"#define MAX_SWEEP\t{MAX_SWEEP}",
        f"#define PATTERN_SIZE\t{PATTERN_SIZE}",
        *table("prf_sums", model.HASHES, model.MODES,
               contexts, outputs, widest, combined),
        *table("standard_sums", model.HASHES, model.STANDARD_MODES,
               keys_and_salts, block_edges),
        # Where SHA-256 goes to the library, SHA-224 still goes to its driver.
        *table("sweep_sums", ("sha224", "sha256"), model.ALL_MODES,
               swept_contexts, swept_shares),
        ""])


if __name__ == "__main__":
    print(header(), end="")
