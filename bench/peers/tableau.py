"""Reads the entries of a tableau file."""

from typing import Any

PARTS = ("implicit", "explicit")


def entries(tableau: dict[str, Any], part: str) -> tuple[list[list[str]], list[str]]:
    """A and b as text, with short rows filled up."""
    rows = tableau[part]["A"]
    full = [row + ["0"] * (len(rows) - len(row)) for row in [*rows, tableau[part].get("b", rows[-1])]]
    return full[:-1], full[-1]
