"""Checks on a day's travel source, travel table and closures."""

from collections.abc import Iterator

from muster.day import Day
from muster.findings import Finding
from muster.i18n import Text


def check_travel(day: Day) -> Iterator[Finding]:
    if day.settings.text("travel") == "table" and not day.records.get("travel"):
        cause = Text("Travel is set to “table”, but the travel table is empty.")
        yield Finding(cause, Text("Add the table, or choose another travel source."), "travel")
