"""The record of who changed, solved and printed what."""

import datetime
import sqlite3
from dataclasses import dataclass
from enum import StrEnum

from muster.i18n import Text
from muster.store.contents import text_column, text_from
from muster.store.database import Database, now


class Action(StrEnum):
    CHANGED = "changed"
    PLANNED = "planned"
    PRINTED = "printed"
    EXPORTED = "exported"


@dataclass(frozen=True)
class Entry:
    at: datetime.datetime
    who: str
    action: Action
    what: Text
    version: int | None
    """The plan version that was made, printed or exported."""


def note(
    connection: sqlite3.Connection,
    day: str,
    who: str,
    action: Action,
    what: Text,
    version: int | None = None,
) -> None:
    entry = (day, now(), who, action, text_column(what), version)
    connection.execute("INSERT INTO activity VALUES (?, ?, ?, ?, ?, ?)", entry)


class Activity:
    def __init__(self, database: Database) -> None:
        self._database = database

    def record(
        self, day: str, who: str, action: Action, what: Text, version: int | None = None
    ) -> None:
        with self._database.writing() as connection:
            note(connection, day, who, action, what, version)

    def of(self, day: str, action: Action | None = None, most: int = 500) -> list[Entry]:
        """The newest first."""
        with self._database.reading() as connection:
            rows = connection.execute(
                "SELECT at, who, action, what, version FROM activity"
                " WHERE day = ? AND action = coalesce(?, action) ORDER BY rowid DESC LIMIT ?",
                (day, action, most),
            ).fetchall()
        return [
            Entry(datetime.datetime.fromisoformat(at), who, Action(did), text_from(what), version)
            for at, who, did, what, version in rows
        ]
