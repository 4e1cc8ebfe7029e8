"""Importing a list into a table of the open day."""

from typing import Any


def has_work(day: Any) -> bool:
    return False


def import_panel(day: Any, table: str | None = None) -> None:
    """Upload or paste a list, see how it is read, and put it in."""
