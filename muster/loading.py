"""A scenario from disk, made ready to plan with nobody at a screen."""

from pathlib import Path

from muster.findings import Finding
from muster.intake.scenario_files import read_scenario
from muster.kinds.patients.instances import read_instance
from muster.scenario import Scenario
from muster.travel.geocoding import fill_positions


def load_scenario(path: str | Path, notes: list[Finding] | None = None) -> Scenario:
    """Read a folder, zip, workbook, or CVRPLIB or Solomon file, and look up missing positions.

    What was guessed on the way is added to `notes`.
    """
    notes = [] if notes is None else notes
    scenario = read_instance(Path(path)) or read_scenario(path, notes)
    scenario, doubts = fill_positions(scenario)
    notes.extend(doubts)
    return scenario
