from muster.intake.merging import merge
from muster.kinds import kind_named
from tests.helpers import scenario_of
from tests.intake.lists import imported

DAY = scenario_of(
    "supply",
    points=[
        {"id": "hq", "type": "base"},
        {"id": "1", "type": "delivery", "name": "Norte", "notes": "Dog"},
    ],
)


def merged(text, day=DAY, replace=False):
    tables = imported(text, kind=day.kind, day=day).tables
    return merge(kind_named(day.kind), day, tables, replace=replace)


def test_a_row_that_is_there_already_is_updated_and_keeps_what_the_file_lacks():
    result = merged("id,name,quantity\n1,Norte,5\n")
    assert result.updated == 1
    assert result.scenario.table("points").rows[1:] == [
        DAY.table("points").rows[1] | {"quantity": "5"}
    ]


def test_another_list_that_also_counts_from_one_overwrites_nothing_and_goes_in_once():
    text = "id,name\n1,Sur\n"
    once = merged(text).scenario
    assert [row["id"] for row in once.table("points").rows] == ["hq", "1", "1-2"]
    assert merged(text, once).scenario == once


def test_replacing_the_stops_keeps_the_base():
    result = merged("id,name\n9,Sur\n", replace=True)
    assert [row["id"] for row in result.scenario.table("points").rows] == ["hq", "9"]


def test_a_second_register_is_counted_with_the_first_and_the_weights_stay():
    day = scenario_of("flights", priorities=[{"priority": "Ill", "weight": 5}])
    for text in ("A 1,Lima,ill", "A 2,Lima,ill", "A 2,Lima,ill"):
        day = merged(f"name,city,reason\n{text}\n", day).scenario
    assert [row["people"] for row in day.table("points").rows] == ["2"]
    assert day.table("priorities").rows == [{"priority": "Ill", "weight": "5"}]
