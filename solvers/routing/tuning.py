"""The search's settings. One set serves every day; the benchmarks vary it to weigh each part."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solvers.routing.shakes.menu import Shake

SHAKES = {
    Shake.STRINGS: 86,
    Shake.RECONNECT: 5,
    Shake.RELATED: 2,
    Shake.FORCE: 2,
    Shake.RANDOM: 1,
    Shake.WORST: 1,
    Shake.REASSIGN: 1,
    Shake.ROUTE: 1,
    Shake.HANDOVER: 1,
}


@dataclass(frozen=True)
class Tuning:
    shakes: Mapping[Shake, int] = field(default_factory=SHAKES.copy)
    """How often each is drawn."""
    removed: float = 10
    """Stops that string removal takes on average."""
    string_length: float = 10
    blink: float = 0.01
    trust: float = 1.5
    """A place near a stop is taken without looking further if it costs fewer mean legs."""

    hot: float = 0.6
    cold: float = 0.025
    """Temperatures at the start and the end of a round, in mean legs."""
    round_length: float = 15
    """Iterations, per square of the number of stops."""
    closing_share: float = 0.05
    """Of the budget, for a last round from the best plan."""

    overload: bool = True
    """Whether plans on the way may break the load rule, at a price."""
    recombination_stops: int = 400
    """Days up to this size have their routes recombined."""
    recombination_steps: float = 100
    descent_moves: float = 3
    """The effort that each iteration earns for recombination and for descent."""

    urgency: float = 10
    """A minute on the longest route costs as much as this many more on a short one."""
    wide: float = 1
    narrow: float = 0.06
    """The margin of the target at the start and the end of a round, in mean legs."""
