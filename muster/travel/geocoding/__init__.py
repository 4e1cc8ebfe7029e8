"""From names and addresses to positions, offline unless the operator enters a server."""

from muster.findings import Finding
from muster.scenario import Scenario


def fill_positions(scenario: Scenario) -> tuple[Scenario, list[Finding]]:
    """Look up the rows that have no coordinates, with nobody at a screen to ask.

    An exact match is filled in. A doubtful one is filled in with a warning, unless it has rivals.
    """
    # The kinds import this package, so it imports them only now.
    from muster.travel.geocoding.filling import fill

    return fill(scenario)
