"""Showing users' text as text."""

import re
from collections.abc import Sequence
from html import escape

import streamlit as st

from muster.findings import Finding
from muster.i18n import plural

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows after it has resolved the escapes.
_STILL_ACTIVE = re.compile(
    r"(?<=:)(?=\S)|(?<=@)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE
)
_JOINER = "\u2060"
_SHOWN_AT_ONCE = 5
_MOST_LISTED = 500


def literal(text: object) -> str:
    """Markdown that shows exactly this text, on one line."""
    line = " ".join(str(text).split())
    broken_up = _STILL_ACTIVE.sub(
        lambda gap: "" if _in_a_time(line, gap.start()) else _JOINER, line
    )
    return _PUNCTUATION.sub(r"\\\g<0>", broken_up)


def _in_a_time(line: str, index: int) -> bool:
    return index > 1 and bool(re.match(r"\d:\d\d(?![\w:])", line[index - 2 :]))


def html(text: object) -> str:
    """For `st.html`."""
    return escape(str(text)).replace("\n", "<br>")


def show_findings(findings: Sequence[Finding]) -> None:
    """Errors, then warnings; a long list folds away after its first few."""
    for is_error, box in ((True, st.error), (False, st.warning)):
        lines = [literal(f) for f in findings[:_MOST_LISTED] if f.is_error is is_error]
        if len(lines) == 1:
            box(lines[0])
        elif lines:
            box(_bullets(lines[:_SHOWN_AT_ONCE]))
        if rest := lines[_SHOWN_AT_ONCE:]:
            more = sum(finding.is_error is is_error for finding in findings) - _SHOWN_AT_ONCE
            with st.expander(plural("{count} more", "{count} more", more)):
                st.markdown(_bullets(rest))


def _bullets(lines: Sequence[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)
