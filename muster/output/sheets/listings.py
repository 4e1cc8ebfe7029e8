"""Tables on paper."""

from itertools import accumulate

from muster.i18n import _, number
from muster.output.drawing.canvas import WHITE, polyline, rectangle
from muster.output.sheets.flow import MARGIN, RULE, Cell, Flow
from muster.output.sheets.text import GREY, Style, TextLine, shortened, widest_word, wrapped
from muster.report import INK, Listing

_HEAD_FILL = "#E9ECF0"
_SIDE = 4.0
_TICK = 10.0
_TICK_SHARE, _WRITING_SHARE = 0.06, 0.13
_SIGNING_HEIGHT = 26.0
_LONGEST_KEPT_WORD_EMS = 9


def add_listing(flow: Flow, listing: Listing, size: float = 9.0, *, titled: bool = True) -> None:
    if listing.rows:
        _Table(flow, listing, size).add(titled and bool(listing.title))


class _Table:
    def __init__(self, flow: Flow, listing: Listing, size: float) -> None:
        self.flow, self.listing = flow, listing
        self.headings = [*listing.columns, *listing.boxes]
        # Many columns get smaller type rather than broken words.
        size = min(size, max(6.5, 90 / len(self.headings)))
        self.plain, self.strong = Style(size), Style(size, bold=True)
        self.small, self.head = Style(size - 0.5), Style(size - 1.2, bold=True)
        self.texts = [[c if isinstance(c, str) else number(c) for c in row] for row in listing.rows]
        self.widths = self._widths()
        self.lefts = list(accumulate(self.widths, initial=MARGIN))
        numeric = map(_is_numeric, zip(*listing.rows, strict=False))
        self.aligns = [*map(float, numeric), *[0.5] * len(listing.boxes)]

    def add(self, titled: bool) -> None:
        rows = [
            self._cells([self._lines(i, text) for i, text in enumerate(row)]) for row in self.texts
        ]
        start = 45 + min(200, max(cell.height for cell in rows[0]))
        if titled:
            self.flow.heading(self.listing.title, start, self.plain.size + 2)
        self.flow.need(start)
        self._head()
        least = _SIGNING_HEIGHT if len(self.listing.boxes) > 1 else 0
        for cells in rows:
            self.flow.row(
                cells, padding=3.5, least=least, decorate=self._rules, resume=self._resume
            )
        self.flow.y += 8

    def _widths(self) -> list[float]:
        """As the listing asks, except that a column widens for its words and shrinks if empty."""
        listing, whole = self.listing, self.flow.width
        columns = list(zip(*self.texts, strict=False))
        asked = listing.widths or [4 + min(30, max(map(len, column))) for column in columns]
        shares = [share * any(column) for share, column in zip(asked, columns, strict=False)]
        shares = [share or 1e-6 for share in shares] + [1e-6] * len(listing.boxes)
        least = [widest_word(heading, self.head) for heading in self.headings]
        for index, column in enumerate(columns):
            word = max(widest_word(text, self.strong) for text in set(column))
            least[index] = max(least[index], min(word, _LONGEST_KEPT_WORD_EMS * self.plain.size))
        least = [width + 2 * _SIDE for width in least]
        for index in range(len(columns), len(least)):
            least[index] = max(
                least[index], whole * (_WRITING_SHARE if index > len(columns) else _TICK_SHARE)
            )
        return _shared_out(whole, shares, least)

    def _lines(self, column: int, text: str) -> list[TextLine]:
        """Where a row is to be ticked, its first lines are bold, to be read at a glance."""
        first, _break, rest = text.partition("\n")
        leads = column == 0 or (len(self.listing.boxes) > 0 and self._is_key(column))
        width = self.widths[column] - 2 * _SIDE
        style = self.strong if leads and len(self.headings) > 2 else self.plain
        return wrapped(first, style, width) + wrapped(rest, self.small, width)

    def _is_key(self, column: int) -> bool:
        return self.listing.columns[0] == "#" and column < 3

    def _cells(self, columns: list[list[TextLine]]) -> list[Cell]:
        return [
            Cell(left + _SIDE, width - 2 * _SIDE, lines, align)
            for left, width, lines, align in zip(
                self.lefts, self.widths, columns, self.aligns, strict=False
            )
        ]

    def _head(self) -> None:
        def shade(top: float, height: float) -> None:
            page = self.flow.page
            page.canvas.paint(rectangle(MARGIN, top, self.flow.width, height), fill=_HEAD_FILL)
            page.rule(MARGIN, self.flow.right, top + height, INK, 0.8)

        headings = zip(self.headings, self.widths, strict=True)
        lines = [wrapped(heading, self.head, width - 2 * _SIDE) for heading, width in headings]
        self.flow.row(self._cells(lines), padding=3.5, decorate=shade)

    def _resume(self) -> None:
        if self.listing.title:
            title = _("{title}, continued", title=self.listing.title)
            line = shortened(title, Style(self.plain.size, True, GREY), self.flow.width)
            self.flow.row([Cell(MARGIN, self.flow.width, [line])], padding=2)
        self._head()

    def _rules(self, top: float, height: float) -> None:
        page, first_box = self.flow.page, len(self.listing.columns)
        page.rule(MARGIN, self.flow.right, top + height)
        for left in self.lefts[first_box:-1]:
            page.canvas.paint(polyline([(left, top), (left, top + height)]), stroke=RULE, width=0.5)
        if self.listing.boxes:
            left = self.lefts[first_box] + (self.widths[first_box] - _TICK) / 2
            box = rectangle(left, top + min(8, (height - _TICK) / 2), _TICK, _TICK)
            page.canvas.paint(box, fill=WHITE, stroke=INK, width=0.8)


def _is_numeric(column: tuple[str | float, ...]) -> bool:
    filled = [cell for cell in column if cell not in ("", "–")]
    return bool(filled) and not any(isinstance(cell, str) for cell in filled)


def _shared_out(whole: float, shares: list[float], least: list[float]) -> list[float]:
    """Widths in proportion to the shares, none below its least if there is room for that."""
    if sum(least) >= whole:
        return [width * whole / sum(least) for width in least]
    free = set(range(len(shares)))
    while True:
        left = whole - sum(width for index, width in enumerate(least) if index not in free)
        unit = left / sum(shares[index] for index in free)
        if not (tight := {index for index in free if shares[index] * unit < least[index]}):
            return [shares[i] * unit if i in free else width for i, width in enumerate(least)]
        free -= tight
