"""Changes that a planner makes to a table, cell by cell."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

from muster.scenario import Row, Table


def free_ids(table: Table, prefix: str) -> Iterator[str]:
    taken = {row.get("id", "").strip() for row in table.rows}
    return (name for number in count(1) if (name := f"{prefix}{number}") not in taken)


def edited(
    table: Table,
    changes: Mapping[int, Row],
    added: Sequence[Row],
    deleted: Collection[int],
    id_prefix: str = "",
) -> Table:
    """The table after an editor's changes. With a prefix, a new row without an id is given one."""
    kept = [row for index, row in enumerate(table.with_cells(changes).rows) if index not in deleted]
    ids = free_ids(table.with_rows(added), id_prefix)
    new = [
        {**row, "id": next(ids)} if id_prefix and not row.get("id") else row
        for row in added
        if any(row.values())
    ]
    return Table.of([*kept, *new], table.columns)
