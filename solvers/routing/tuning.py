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
    hot: float = 0.5
    cold: float = 0.02
    """Temperatures at the start and the end of a round, in mean legs."""
    round_length: float = 15
    """Iterations, per square of the number of stops."""
    closing_share: float = 0.05
    """Of the budget, for a last cool round from the best plan."""
    overload_stops: int = 300
    """Days up to this size may overload vehicles on the way, at a price."""
    sound_share: float = 0.4
    adapt: float = 0.05
    recombination_stops: int = 400
    recombination_steps: float = 100
    """Per iteration."""
    descent_moves: float = 3
    """Per iteration."""
    overtime_price: float = 0.0
    overtime_square: float = 0.0
    longest_price: float = 0.0
    wide: float = 4
    narrow: float = 0.3
    top: float = 10
    heat: float = 14
    spread: float = 0.5
