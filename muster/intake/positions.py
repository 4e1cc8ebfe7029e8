"""Latitude and longitude from whichever columns hold them, with the usual slips noticed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import median

from muster.day import Position
from muster.i18n import Text
from muster.intake import coordinates, numbers, order, projections, towns
from muster.intake.cells import Speller
from muster.intake.coordinates import Pair
from muster.intake.headings import merit, phrases
from muster.intake.layout import RawList
from muster.intake.order import Trust
from muster.intake.remarks import Question, some
from muster.intake.target import Target
from muster.intake.vocabulary import HEADINGS

_NOTHING = frozenset(("", "-", "–", "—", "na", "n/a", "nan", "null", "none", "nd", "s/d", "#n/a"))
_DIGITS_ONLY = re.compile(r"[-−]?[\d.,\s]{4,}(E\+\d+)?")
_FAR_KM = 50
_FAR_TIMES_USUAL = 8
_ON_LAND_KM = 100

Degrees = tuple[str, str]


@dataclass(frozen=True)
class _Source:
    """Cells that give positions, by row index, with what is taken as north first."""

    pairs: dict[int, Pair]
    headings: tuple[str, str]
    trust: Trust
    is_xy: bool = False


class Positions:
    """Reads `lat` and `lon`. Rows that lack them fall back on a pair in one cell, then on x, y."""

    def __init__(
        self, raw: RawList, mapping: Mapping[str, list[str]], target: Target, speller: Speller
    ) -> None:
        self.raw, self.mapping, self.target, self.speller = raw, mapping, target, speller
        self.answers, self.remarks = speller.answers, speller.remarks
        self.is_public = speller.habits.is_public_format
        self.found: dict[int, Degrees] = {}
        self.as_typed: dict[int, Degrees] = {}
        self.is_projected = False
        self.keeps_xy = self.answers.crs == projections.PLANE or self._day_has_a_plane()

    def _day_has_a_plane(self) -> bool:
        travel = self.target.travel
        return travel == "plane" or (travel == "table" and not self.answers.crs)

    def read(self) -> dict[str, list[str]]:
        """The columns `lat` and `lon`, if the list has either."""
        if "lat" in self.mapping or "lon" in self.mapping:
            self._take(self._two_columns("lat", "lon", self._trust_in_headings()))
        if "position" in self.mapping:
            self._take(self._one_column())
        if "x" in self.mapping and "y" in self.mapping and not self.keeps_xy:
            self._take(replace(self._two_columns("y", "x", Trust.CUSTOM), is_xy=True))
        self._look_over()
        if not (self.found or self.as_typed or self.mapping.keys() & {"lat", "lon", "position"}):
            return {}
        cells = self.as_typed | self.found
        rows = [cells.get(index, ("", "")) for index in range(len(self.raw.numbers))]
        return {"lat": [row[0] for row in rows], "lon": [row[1] for row in rows]}

    def _trust_in_headings(self) -> Trust:
        if self.is_public or self.raw.from_map or self.target.in_scenario:
            return Trust.FORMAT
        named = "lat" in self.answers.columns or any(
            merit(heading, (name, *phrases(HEADINGS[name])), loosely=True)
            for name in ("lat", "lon")
            for heading in self.mapping.get(name, ())
        )
        return Trust.HEADINGS if named else Trust.NONE

    def _cells(self, name: str) -> dict[int, str]:
        cells = self.raw.columns[self.mapping[name][0]] if name in self.mapping else []
        return {
            index: cell
            for index, cell in enumerate(cells)
            if cell.lower() not in _NOTHING
            and index not in self.found
            and index not in self.as_typed
        }

    def _two_columns(self, north: str, east: str, trust: Trust) -> _Source:
        first, second = self._cells(north), self._cells(east)
        pairs = {}
        for index in sorted(first.keys() | second.keys()):
            one, other = first.get(index, ""), second.get(index, "")
            both_in_one = None if one and other else coordinates.pair(one or other)
            pairs[index] = both_in_one or Pair(one, other)
        headings = self.mapping.get(north, [north])[0], self.mapping.get(east, [east])[0]
        return _Source(pairs, headings, trust)

    def _one_column(self) -> _Source:
        cells, heading = self._cells("position"), self.mapping["position"][0]
        pairs = {index: coordinates.pair(cell) or Pair(cell, "") for index, cell in cells.items()}
        return _Source(pairs, (heading, heading), Trust.CUSTOM)

    def _take(self, source: _Source) -> None:
        metres = [pair for pair in source.pairs.values() if _is_metres(pair)]
        if 2 * len(metres) > len(source.pairs):
            self._take_projected(source)
        elif source.is_xy and source.pairs and not self._are_degrees(source):
            self._take_projected(source, is_utm=False)
        else:
            self._take_degrees(source)

    def _are_degrees(self, source: _Source) -> bool:
        """x and y may be degrees, as from a map program, or lie on a plane."""
        if self.answers.crs or (self.is_public and self.target.in_scenario):
            return self.answers.crs.upper().endswith(("4326", "4258", "CRS84"))
        values = [pair for pair in map(_rough, source.pairs.values()) if pair]
        values = [(a, b) for a, b in values if max(abs(a), abs(b)) <= 180 and (a % 1 or b % 1)]
        if 2 * len(values) <= len(source.pairs):
            return False
        readings = (values, [(b, a) for a, b in values])
        spread = median(towns.km_from(values, towns.middle(values)))
        return spread < 1000 and min(map(towns.km_to_towns, readings)) < _ON_LAND_KM

    def _take_degrees(self, source: _Source) -> None:
        read: dict[int, Pair] = {}
        for index, pair in source.pairs.items():
            first, second = coordinates.angle(pair.first), coordinates.angle(pair.second)
            if not first or not second or (first.axis and first.axis == second.axis):
                self._reject(index, source)
            elif first.axis == "lon" or second.axis == "lat":
                read[index] = Pair(second.digits, first.digits, certain=True)
            elif self._is_somewhere(index, first.digits, second.digits):
                certain = pair.certain or bool(first.axis or second.axis)
                read[index] = Pair(first.digits, second.digits, certain)
        open_pairs = [(float(p.first), float(p.second)) for p in read.values() if not p.certain]
        swap = bool(open_pairs) and self._is_swapped(open_pairs, source.trust)
        if swap:
            self.remarks.guesses.append(
                Text("The longitude comes first, so the two are exchanged.")
            )
        for index, pair in read.items():
            lat, lon = (pair.second, pair.first) if swap and not pair.certain else pair[:2]
            if abs(float(lat)) <= 90 and abs(float(lon)) <= 180:
                self.found[index] = lat, lon
            else:
                self._reject(index, source)

    def _is_swapped(self, pairs: list[Position], trust: Trust) -> bool:
        if self.answers.order:
            return self.answers.order == "lon-lat"
        return order.is_swapped(pairs, trust, self.target.known_positions, self.remarks)

    def _is_somewhere(self, index: int, north: str, east: str) -> bool:
        if float(north) or float(east):
            return True
        row = self.raw.numbers[index]
        remedy = Text("Type its coordinates, place it on the map, or look up its address.")
        self.remarks.warn(
            Text("The position 0, 0 is in the sea, and means “unknown”."), remedy, row
        )
        return self.is_public and self.target.in_scenario

    def _take_projected(self, source: _Source, *, is_utm: bool = True) -> None:
        cells = [cell for pair in source.pairs.values() for cell in pair[:2]]
        shown = numbers.marks_shown(cells)
        # Metres in the hundreds are no UTM, so 440.267 has a thousands separator.
        mark = shown.pop() if len(shown) == 1 else "." if "," in "".join(cells[:9]) else ","
        values = {index: _rough(pair, mark) for index, pair in source.pairs.items()}
        metres = {index: value for index, value in values.items() if value}
        if not metres:
            return self._take_degrees(source)
        north, east = towns.middle(list(metres.values()))
        if is_utm and east > 1e6 > north and self._expects_utm():
            metres, north, east = {i: (b, a) for i, (a, b) in metres.items()}, east, north
        crs = self.answers.crs or self.raw.crs or self._zone_from_other_rows(source, mark)
        self.is_projected = True
        if not crs and not any(pair.zone for pair in source.pairs.values()):
            return self._ask_for_zone(source, (north, east), is_utm)
        for index, pair in source.pairs.items():
            if index in metres and not self._is_somewhere(index, *map(str, metres[index])):
                continue
            code = projections.code_of(pair.zone or crs, north)
            if code and index in metres and (at := projections.to_degrees(code, *metres[index])):
                self.found[index] = f"{at[0]:.6f}", f"{at[1]:.6f}"
            else:
                self._reject(index, source, in_metres=True)
        if crs:
            system = projections.name_of(projections.code_of(crs, north))
            self.remarks.guesses.append(Text("Metres are converted from {system}.", system=system))
        return None

    def _expects_utm(self) -> bool:
        crs = self.answers.crs or self.raw.crs
        return not crs or "UTM" in projections.name_of(projections.code_of(crs, 0))

    def _zone_from_other_rows(self, source: _Source, mark: str) -> str:
        if not source.is_xy:
            return ""
        norths, easts = (self.raw.columns[heading] for heading in source.headings)
        both = (
            (degrees, _rough(Pair(norths[index], easts[index]), mark))
            for index, degrees in list(self._degrees().items())[:25]
        )
        return projections.zone_that_fits([(at, metres) for at, metres in both if metres])

    def _ask_for_zone(self, source: _Source, middle: Position, is_utm: bool) -> None:
        if source.is_xy and (self.found or (self.is_public and not is_utm)):
            self.keeps_xy = self.keeps_xy or not self.found
            return
        known = self.target.known_positions
        options = projections.zone_options(*middle, towns.middle(known) if known else None)
        options = options if is_utm else {}
        if source.is_xy:
            options[projections.PLANE] = Text("A plane with x and y, not a place on a map")
        cause = Text("The coordinates are not degrees. They look like UTM, which needs its zone.")
        if not is_utm:
            cause = Text("The coordinates are not degrees, and their system is not stated.")
        self.remarks.ask(Question("crs", cause, options, source.headings[1]))

    def _reject(self, index: int, source: _Source, *, in_metres: bool = False) -> None:
        pair = source.pairs[index]
        self.as_typed[index] = pair.first, pair.second
        side = _is_within(pair.first, 90) if not in_metres else False
        text, column = pair[side], source.headings[side]
        remedy = Text("Write degrees, such as 42.3439 and -3.6969.")
        if in_metres:
            cause = Text(
                "“{text}” lies outside this coordinate system.", text=" ".join(pair[1::-1])
            )
            remedy = Text("Correct the numbers, or choose another zone.")
        elif not text:
            cause = Text("Only one of the two coordinates is given.")
        elif coordinates.is_link(text):
            cause = Text("This link holds no coordinates.")
            remedy = Text("Open it, and copy the long address or the coordinates from the map.")
        elif _DIGITS_ONLY.fullmatch(text) and not _is_within(text, 180):
            cause = Text("“{text}” seems to have lost its decimal point.", text=text)
        else:
            cause = Text("“{text}” is not a possible coordinate.", text=text[:80])
        self.remarks.reject(cause, remedy, self.raw.numbers[index], column)

    def _degrees(self) -> dict[int, Position]:
        return {index: (float(lat), float(lon)) for index, (lat, lon) in self.found.items()}

    def _look_over(self) -> None:
        """The day's checks do the same for a scenario, and cities to fly from lie far apart."""
        if not self.found or self.target.in_scenario or not self.target.kind.drives:
            return
        spots = self._degrees()
        positions = list(spots.values())
        if not self.remarks.questions:
            self.remarks.guesses.append(
                Text("The points lie {place}.", place=order.place(positions))
            )
        if len(positions) < 3:
            return
        middle = towns.middle(positions)
        away = towns.km_from(positions, middle)
        flipped = towns.km_from([(lon, lat) for lat, lon in positions], middle)
        far = max(_FAR_KM, _FAR_TIMES_USUAL * sorted(away)[(len(away) - 1) * 3 // 4])
        strays = []
        for index, km, km_if_swapped in zip(spots, away, flipped, strict=True):
            if km > far >= km_if_swapped:
                cause = Text("Latitude and longitude look swapped.")
                say = self.remarks.warn if self.is_public else self.remarks.reject
                say(cause, Text("Exchange the two numbers."), self.raw.numbers[index])
            elif km > far:
                strays.append(self.raw.numbers[index])
        if strays:
            cause = Text("These rows lie far from most others: {rows}.", rows=some(strays))
            self.remarks.warn(cause, Text("Check their positions on the map."))


def _rough(pair: Pair, mark: str = ".") -> Position | None:
    first, second = numbers.rough_value(pair.first, mark), numbers.rough_value(pair.second, mark)
    if first is None or second is None or max(abs(first), abs(second)) > 1e18:
        return None
    return first, second


def _is_metres(pair: Pair) -> bool:
    if _is_within(pair.first, 180):
        return False
    values = [found for mark in ".," if (found := _rough(pair, mark))]
    return any(
        projections.looks_like_utm(*v) or projections.looks_like_utm(*v[::-1]) for v in values
    )


def _is_within(cell: str, most: float) -> bool:
    angle = coordinates.angle(cell)
    return bool(angle and abs(float(angle.digits)) <= most)
