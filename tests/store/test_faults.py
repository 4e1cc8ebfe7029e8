"""Whatever is wrong with the disk or the file, the message is clear and nothing is overwritten."""

import os
import secrets
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from muster.i18n import Text
from muster.store import Store
from muster.store.database import Database, StoreError
from muster.store.migrations import APPLICATION, MIGRATIONS
from tests.helpers import small_day, with_cell

NOBODY = 65534


def assert_refused_untouched(home, message):
    before = (home / "muster.sqlite").read_bytes()
    with pytest.raises(StoreError, match=message):
        Store(home).days.create(small_day(), "", Text("Solved"))
    assert (home / "muster.sqlite").read_bytes() == before


def test_a_file_that_is_no_database(home):
    home.mkdir()
    (home / "muster.sqlite").write_bytes(b"last night's notes" * 100)
    assert_refused_untouched(home, "damaged.*muster restore")


def test_a_database_with_a_ruined_page(day, home):
    with (home / "muster.sqlite").open("r+b") as file:
        file.seek(3 * 4096)
        file.write(b"\xff" * 4096)
    assert_refused_untouched(home, "damaged")


def test_another_program_s_database(home):
    home.mkdir()
    with closing(sqlite3.connect(home / "muster.sqlite")) as other:
        other.execute("CREATE TABLE recipes (name)")
    assert_refused_untouched(home, "not a Muster database")


def test_a_database_from_a_newer_version(day, home):
    with closing(sqlite3.connect(home / "muster.sqlite")) as newer:
        newer.execute(f"PRAGMA user_version = {len(MIGRATIONS) + 1}")
    assert_refused_untouched(home, "newer version")


def test_a_full_disk_loses_nothing_that_was_saved(store, day, home, monkeypatch):
    connect = store.database._connect

    def with_no_room():
        connection = connect()
        connection.execute("PRAGMA max_page_count = 1")  # SQLite's own way to be full.
        return connection

    monkeypatch.setattr(store.database, "_connect", with_no_room)
    large = with_cell(small_day(), 1, "notes", secrets.token_hex(50_000))
    with pytest.raises(StoreError, match=r"full.*Free some space"):
        store.days.save(day, small_day(), large, "", Text("Solved"))
    assert Store(home).days.revision(day).scenario == small_day()


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_a_read_only_folder():
    with tempfile.TemporaryDirectory() as name:
        folder, me = Path(name), os.geteuid()
        Store(folder).days.create(small_day(), "", Text("Solved"))
        (folder / "muster.sqlite").chmod(0o444)
        folder.chmod(0o555)
        os.seteuid(me or NOBODY)  # Permissions do not hold for root.
        try:
            assert_refused_untouched(folder, "may not write")
        finally:
            os.seteuid(me)


def test_a_migration_is_preceded_by_a_backup(day, home):
    later = Database(
        home / "muster.sqlite", APPLICATION, [*MIGRATIONS, "ALTER TABLE days ADD mood"]
    )
    with later.reading() as connection:
        assert connection.execute("SELECT id, mood FROM days").fetchone()[:] == (day, None)
    (backup,) = (home / "backups").iterdir()
    with closing(sqlite3.connect(backup)) as old:
        assert old.execute("PRAGMA user_version").fetchone() == (len(MIGRATIONS),)
        assert old.execute("SELECT id FROM days").fetchone() == (day,)


def test_a_failing_migration_changes_nothing(day, home):
    broken = Database(
        home / "muster.sqlite", APPLICATION, [*MIGRATIONS, "DELETE FROM days; NONSENSE"]
    )
    with pytest.raises(sqlite3.OperationalError), broken.reading():
        pass
    assert Store(home).days.revision(day).scenario == small_day()
