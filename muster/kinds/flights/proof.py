"""How good a plan is known to be, in a planner's words."""

import math
from typing import NamedTuple

from muster.i18n import _, number


class Proof(NamedTuple):
    headline: str
    sentence: str


def proof_of(value: float, bound: float) -> Proof:
    if value >= bound * (1 - 1e-11):
        return Proof(_("Proven best"), _("No better plan exists."))
    # Rounded up, so that the claim stays true.
    gap = number(math.ceil(10_000 * (bound - value) / bound) / 100)
    return Proof(
        _("Within {gap}%", gap=gap),
        _("This is at most {gap}% below the best possible plan.", gap=gap),
    )
