"""What if there were more or fewer ambulances?"""

from functools import partial

from muster.i18n import Text, _, number, plural
from muster.kinds import sweeps
from muster.kinds.sweeps import Measure, Outcome, Sweep, change, whole_change

_whole = partial(number, decimals=0)

_OUTSOURCED = sweeps.left_out(Text("Patients outsourced"))
_COST = Measure(Text("Total cost"), lambda outcome: outcome.plan.objective["cost"], _whole)
_OUTSOURCING = Measure(
    Text("Cost of outsourcing"), lambda outcome: outcome.plan.details["outsourcing_cost"], _whole
)


def _ambulances(count: int) -> Text:
    return Text("1 ambulance") if count == 1 else Text("{count} ambulances", count=count)


def _compare(outcome: Outcome, today: Outcome) -> str:
    dearer, more = whole_change(_COST, outcome, today), change(_OUTSOURCED, outcome, today)
    words = {"variant": outcome.variant.label, "cost": abs(dearer)}
    if dearer < 0 and more < 0:
        return plural(
            "With {variant}, {count} patient fewer is outsourced and the day costs {cost} less.",
            "With {variant}, {count} patients fewer are outsourced and the day costs {cost} less.",
            -more,
            **words,
        )
    if dearer > 0 and more > 0:
        return plural(
            "With {variant}, {count} more patient is outsourced and the day costs {cost} more.",
            "With {variant}, {count} more patients are outsourced and the day costs {cost} more.",
            more,
            **words,
        )
    if dearer < 0:
        return _("With {variant} the day costs {cost} less.", **words)
    if dearer > 0:
        return _("With {variant} the day costs {cost} more.", **words)
    return sweeps.no_change(outcome)


SWEEPS = (
    Sweep(
        "fleet",
        Text("More or fewer ambulances"),
        Text("How much outsourcing does another ambulance save?"),
        partial(sweeps.fleet_variants, counted=_ambulances),
        sweeps.fleet_size(Text("Ambulances")),
        (_COST, _OUTSOURCED, _OUTSOURCING),
        _compare,
        varies_fleet=True,
    ),
)
