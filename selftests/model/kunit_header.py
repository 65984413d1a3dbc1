# SPDX-License-Identifier: GPL-2.0
"""Print expected.h, the model's answers for module/tests/model_kunit.c.

Thousands of outputs would not fit in a module, so each series of them is
joined and hashed with SHA-256.
"""

import random

import model

MAX_CONTEXT = 300       # past two blocks of every hash
MAX_OUTPUT = 200
PATTERN = random.Random(1).randbytes(8192 + 16)


def shares_for(mode, step):
    """Their number and lengths vary with the step; so does their place."""
    lengths = [16 + (step + (0 if mode == "xor" else 37 * i)) % 130
               for i in range(1 + step % 3)]
    return [PATTERN[200 * i + step:][:n] for i, n in enumerate(lengths)]


def series(name, mode):
    contexts = [model.derive(name, mode, shares_for(mode, n), PATTERN[:n])
                for n in range(MAX_CONTEXT + 1)]
    most = model.hasher(name).digest_size if mode == "raw" else MAX_OUTPUT
    outputs = [model.derive(name, mode, shares_for(mode, 1), b"", n)
               for n in range(1, most + 1)]
    widest = [model.derive(name, mode, [PATTERN[i:][:8192] for i in range(16)],
                           b"", None if mode == "raw" else 8192)]
    combined = [] if mode == "raw" else [
        model.combine(name, mode, shares_for(mode, n),
                      [PATTERN[i:][:1 + 7 * n + i] for i in range(1 + n % 3)],
                      PATTERN[:n]) for n in range(40)]
    return contexts, outputs, widest, combined


def c_bytes(data):
    return "{ " + ", ".join(map(hex, data)) + " }"


print(f"#define MAX_CONTEXT {MAX_CONTEXT}\n#define MAX_OUTPUT {MAX_OUTPUT}")
print(f"static const u8 pattern[] = {c_bytes(PATTERN)};")
print("static const struct expected expected[] = {")
for name in model.HASHES:
    for number, mode in enumerate(model.MODES):
        sums = (c_bytes(model.digest("sha256", b"".join(outputs)))
                for outputs in series(name, mode))
        print(f'{{ "{name}", {number}, {", ".join(sums)} }},')
print("};")
