from muster.editing import edited
from muster.scenario import Table

TABLE = Table.of([{"id": "p1", "name": "A"}, {"id": "p2", "name": "B"}, {"id": "p4", "name": "C"}])


def test_changes_additions_and_deletions_all_refer_to_the_first_table():
    result = edited(TABLE, {2: {"name": ""}}, [{"name": "D"}, {}, {"id": "p3"}], {0}, "p")
    assert result.rows == [
        {"id": "p2", "name": "B"},
        {"id": "p4"},
        {"id": "p5", "name": "D"},
        {"id": "p3"},
    ]
    assert TABLE.rows[2]["name"] == "C"
