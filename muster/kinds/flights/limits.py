"""Which limit keeps people waiting, and what would help."""

from enum import StrEnum
from typing import NamedTuple

from muster.i18n import Text
from muster.kinds.flights.boarding import Boarding
from muster.kinds.flights.cities import quarantine_places


class Limit(StrEnum):
    NONE = "none"
    AIRCRAFT = "aircraft"
    PLACES = "quarantine_places"
    BOTH = "both"

    @property
    def label(self) -> Text:
        return {
            Limit.NONE: Text("Nothing"),
            Limit.AIRCRAFT: Text("Aircraft"),
            Limit.PLACES: Text("Quarantine places"),
            Limit.BOTH: Text("Aircraft and places"),
        }[self]


class Verdict(NamedTuple):
    limit: Limit
    reason: Text
    remedy: Text


def verdict_on(boarding: Boarding) -> Verdict:
    """Judged by the smallest flight that could be added to the plan."""
    places = quarantine_places(boarding.day)
    left = [n for city in boarding.cities.values() if (n := boarding.left_of(*city.groups))]
    sizes = [int(a.capacity) for a in boarding.idle or boarding.day.vehicles if a.capacity]
    if not left:
        return Verdict(Limit.NONE, Text("Nobody is left waiting."), Text("No more is needed."))
    if not sizes:
        return Verdict(Limit.AIRCRAFT, Text("No aircraft has any seats."), Text("Fill them in."))
    free, needed = max(0, places - boarding.passengers), min(*sizes, *left)
    if needed <= free:
        return _with_places_to_spare(boarding)
    if not boarding.manifests:
        reason = Text(
            "No flight fits the quarantine places ({places}). An aircraft leaves full unless it "
            "empties a city, so the smallest possible flight needs {needed}.",
            places=places,
            needed=needed,
        )
        remedy = Text("Raise the places to {needed}, or add a smaller aircraft.", needed=needed)
        return Verdict(Limit.PLACES, reason, remedy)
    if boarding.idle:
        reason = Text(
            "The quarantine places run out: one more flight needs {needed}, with {free} free.",
            needed=needed,
            free=free,
        )
        return Verdict(Limit.PLACES, reason, Text("Find more places, or start the next phase."))
    reason = Text("Every aircraft flies, and the quarantine places would not take another flight.")
    return Verdict(Limit.BOTH, reason, Text("Add aircraft and places, or start the next phase."))


def _with_places_to_spare(boarding: Boarding) -> Verdict:
    if not boarding.idle:
        reason = Text("Every aircraft flies, and quarantine places are to spare.")
        return Verdict(Limit.AIRCRAFT, reason, Text("Add aircraft, or start the next phase."))
    reason = Text("Aircraft and quarantine places are both to spare.")
    remedy = Text("Give every priority a weight above 0, or search for longer.")
    return Verdict(Limit.NONE, reason, remedy)
