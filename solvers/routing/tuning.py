from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    hot: float = 0.6
    cold: float = 0.01
    removed: float = 10
    string_length: float = 10
    split: float = 0.5
    grow: float = 10
    blink: float = 0.01
    looks: int = 10
    trust: float = 1.5
    least: float = 0.05
    soft: bool = True
    sound_share: float = 0.4
    adapt: float = 0.05
    margin: float = 1.0
    tracking: float = 0.2
    overtime_price: float = 2.0
    overtime_square: float = 0.0
    longest_price: float = 0.0
    slack: float = 0.0
    round_length: float = 30
    descent: float = 0.5
    km_share: float = 0.06
    penalty_legs: float = 3
    random: int = 1
    worst: int = 1
    related: int = 2
    reassign: int = 1
    route: int = 1
    force: int = 2
    reconnect: int = 5
    handover: int = 1
    strings: int = 86
