"""Reading a whole scenario from disk."""

import csv
from pathlib import Path

from muster.scenario import Scenario, Table


def read_scenario(path: str | Path) -> Scenario:
    tables = {}
    for file in sorted(Path(path).glob("*.csv")):
        with file.open(newline="", encoding="utf-8-sig") as lines:
            reader = csv.DictReader(lines, restval="")
            tables[file.stem] = Table.of(reader, reader.fieldnames or ())
    settings = {row["setting"]: row.get("value", "") for row in tables.pop("settings").rows}
    return Scenario(settings, tables)
