"""`muster import`: a list as it arrives, printed as a clean table."""

from pathlib import Path


def import_list(file: Path, kind: str = "") -> None:
    """Print a list as a clean table (CSV)."""
    raise NotImplementedError
