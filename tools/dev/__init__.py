# SPDX-License-Identifier: MIT
"""Building, linting and documenting the project."""
