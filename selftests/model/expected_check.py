# SPDX-License-Identifier: GPL-2.0
"""KUnit's committed expectations are those that the model gives today."""

import sys
from pathlib import Path

import kunit_header

NAME = "module/tests/expected.h"
fresh = (Path(__file__).resolve().parents[2] / NAME).read_text() \
    == kunit_header.header()
print("1..1")
if not fresh:
    print(f"# run: python3 selftests/model/kunit_header.py >{NAME}")
print(f"{'ok' if fresh else 'not ok'} 1 {NAME} is up to date")
sys.exit(not fresh)
