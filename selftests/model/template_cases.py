# SPDX-License-Identifier: GPL-2.0
"""Write what template_test.sh gives to kcapi-dgst, and what it expects."""

import random
import sys
from pathlib import Path

import model

TEMPLATES = {"concat": "skprf", "xor": "skprf_xor", "raw": "skprf_raw"}
folder = Path(sys.argv[1])
rng = random.Random(4)
shares = [rng.randbytes(29)]        # kcapi-dgst reads 32 bytes of key at most
context = rng.randbytes(70001)      # more than one write and one page

(folder / "template.key").write_bytes(model.blob(shares))
(folder / "template.context").write_bytes(context)
(folder / "template.cases").write_text("".join(
    f"{TEMPLATES[mode]}({name}) "
    f"{model.derive(name, mode, shares, context).hex()}\n"
    for mode in model.MODES for name in ("sha256", "sha3-256", "blake2b-512")))
