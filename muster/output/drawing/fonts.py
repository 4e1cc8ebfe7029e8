"""The typefaces, which of them has which character, and how wide a text comes out."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib import import_module
from typing import Any, NamedTuple

import fontpkg
import uharfbuzz as hb

MAIN = "noto-sans"
REPLACEMENT = "\ufffd"
_CJK = "noto_cjk_sans_jp_regular"
# In order of preference. Those after Heebo come with the `scripts` extra.
_FAMILIES = (
    MAIN, "noto-sans-arabic", "inter", "heebo", "noto-sans-devanagari", "noto-sans-tamil",
    "noto-sans-telugu", "noto-sans-thai", "noto-sans-khmer", _CJK,
)  # fmt: skip
# Latin, Greek, Cyrillic and punctuation: one glyph for each character, from left to right.
_UNSHAPED = re.compile("[ -\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u2027\u20ac]*")
_JOINERS = "\u200c\u200d"


class Glyph(NamedTuple):
    """Positions are in ems from the start of the text, with y upward."""

    family: str
    id: int
    x: float
    y: float


@cache
def _face(family: str) -> Any:
    try:
        path = import_module(family).FONT_PATH if family == _CJK else fontpkg.path(family)
    except (ImportError, fontpkg.FamilyNotInstalled):
        return None
    return hb.Face(hb.Blob.from_file_path(str(path)))


@cache
def _characters(family: str) -> frozenset[str]:
    face = _face(family)
    return frozenset(map(chr, face.unicodes)) if face else frozenset()


@cache
def font(family: str, bold: bool) -> Any:
    """Scaled to 1,000 units an em."""
    scaled = hb.Font(_face(family))
    scaled.scale = (1000, 1000)
    scaled.set_variations({"wght": _weight(bold)})
    return scaled


def _weight(bold: bool) -> int:
    return 700 if bold else 400


@cache
def family_of(character: str) -> str | None:
    return next((family for family in _FAMILIES if character in _characters(family)), None)


def families_for(characters: Iterable[str]) -> list[str]:
    needed = {MAIN, *map(family_of, characters)}
    return [family for family in _FAMILIES if family in needed]


def font_file(family: str, bold: bool, characters: Iterable[str]) -> bytes:
    """One weight with just these characters, which fpdf2 loads in a fraction of the time."""
    face, wanted = _face(family), hb.SubsetInput()
    wanted.unicode_set.update({ord(character) for character in (*characters, " ")})
    wanted.flags = hb.SubsetFlags.NO_HINTING | hb.SubsetFlags.NOTDEF_OUTLINE
    if face.has_var_data:
        wanted.pin_all_axes_to_default(face)
        wanted.pin_axis_location(face, "wght", _weight(bold))
    return bytes(hb.subset(face, wanted).blob.data)


def _visible(text: str) -> Iterator[str]:
    for character in unicodedata.normalize("NFC", text):
        if character.isspace():
            yield character if character in "\n\u00a0" else " "
        elif character in _JOINERS or not (
            unicodedata.category(character) in ("Cc", "Cf") or "\ufe00" <= character <= "\ufe0f"
        ):
            yield character


def printable(text: str) -> str:
    """The text with `REPLACEMENT` for each character that no typeface has."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(c if c == "\n" or family_of(c) else REPLACEMENT for c in _visible(text))


def unprintable(text: str) -> set[str]:
    return {c for c in _visible("".join(set(text))) if c != "\n" and not family_of(c)}


def needs_shaping(text: str) -> bool:
    return not (_UNSHAPED.fullmatch(text) and _characters(MAIN).issuperset(text))


@cache
def _advance(character: str, bold: bool) -> float:
    main = font(MAIN, bold)
    return float(main.get_glyph_h_advance(main.get_nominal_glyph(ord(character)))) / 1000


@lru_cache(maxsize=20_000)
def ems(text: str, bold: bool) -> float:
    """The width of printable text on a sheet."""
    if needs_shaping(text):
        return shaped(text, bold)[1]
    return sum(_advance(character, bold) for character in text)


@lru_cache(maxsize=5_000)
def shaped(text: str, bold: bool) -> tuple[list[Glyph], float]:
    """The glyphs of a short printable text from left to right, and its width in ems."""
    glyphs, x = [], 0.0
    for family, run in _runs(text):
        buffer = hb.Buffer()
        buffer.add_str(run)
        buffer.guess_segment_properties()
        hb.shape(font(family, bold), buffer)
        for info, at in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            glyphs.append(Glyph(family, info.codepoint, x + at.x_offset / 1000, at.y_offset / 1000))
            x += at.x_advance / 1000
    return glyphs, x


def _runs(text: str) -> list[tuple[str, str]]:
    """Stretches in one typeface, in the order in which they stand on the line."""
    runs: list[tuple[str, str]] = []
    for character in text:
        family = family_of(character) or MAIN
        if runs and (family == runs[-1][0] or character in " " + _JOINERS):
            runs[-1] = (runs[-1][0], runs[-1][1] + character)
        else:
            runs.append((family, character))
    directions = (unicodedata.bidirectional(character) for character in text)
    first = next((direction for direction in directions if direction in ("L", "R", "AL")), "L")
    return runs if first == "L" else runs[::-1]
