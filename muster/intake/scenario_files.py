"""Reading a whole scenario from disk."""

import csv
from pathlib import Path

from muster.findings import Finding
from muster.scenario import Scenario, Table


def read_scenario(path: str | Path, notes: list[Finding] | None = None) -> Scenario:
    tables = {}
    for file in sorted(Path(path).glob("*.csv")):
        with file.open(newline="", encoding="utf-8-sig") as lines:
            reader = csv.DictReader(lines, restval="")
            tables[file.stem] = Table.of(reader, reader.fieldnames or ())
    settings = {row["setting"]: row.get("value", "") for row in tables.pop("settings").rows}
    return Scenario(settings, tables)


def read_scenario_file(
    name: str, content: bytes, notes: list[Finding] | None = None
) -> Scenario | None:
    """The scenario in an upload; None when it is just one list."""
    return None
