# SPDX-License-Identifier: GPL-2.0
"""Sphinx settings.  "make docs" names the kernel tree that has kernel-doc."""

import os
import re
import sys
from pathlib import Path

top = Path(__file__).resolve().parent.parent
kernel = Path(os.environ["SKPRF_KERNEL_SOURCE"])
sys.path.insert(0, str(kernel / "Documentation/sphinx"))

project = "skprf"
author = "The skprf developers"
release = re.findall(r'PACKAGE_VERSION="(.*)"',
                     (top / "dkms.conf").read_text())[0]
html_show_copyright = False
highlight_language = "none"
primary_domain = "c"

extensions = ["kerneldoc"]
kerneldoc_bin = str(kernel / "scripts/kernel-doc")
kerneldoc_srctree = str(top)
