"""Seeded properties: an export imports unchanged, and a planner's habits change nothing."""

import csv
import io
import random

import pytest

from muster.i18n import language
from muster.intake.scenario_files import read_scenario, read_scenario_file
from muster.output import tables
from tests.helpers import scenario_of
from tests.intake.lists import rows

TEXTS = [
    "=1+1", "'=1+1", "+34 600", "-x", "@home", "007", "1.5", "1,5", "Peña “El Águila”", "a;b;c;d",
    'say "hi"', "two\nlines", "<b>Sur</b>", "Hall {{1+1}}", "a\\2019", "_x0041_", "Total", "مستشفى",
    "#N/A", "TRUE", "8:30", "O'Neil", '="007"', "",
]  # fmt: skip


def random_day(rng):
    def number():
        return f"{rng.uniform(0, 10 ** rng.randint(0, 4)):.{rng.randint(0, 4)}f}".replace(
            "00", "11"
        )

    points = [
        {
            "id": f"{index:03}",
            "name": rng.choice(TEXTS),
            "type": rng.choice(["pickup", "delivery"]),
            "quantity": number(),
            "opens": f"{rng.randint(0, 30)}:{rng.randint(0, 59):02}",
            "lat": f"{rng.uniform(42.3, 42.4):.{rng.randint(2, 14)}f}",
            "lon": f"{rng.uniform(-3.8, -3.6):.3f}",
            "phone": rng.choice(TEXTS),
            "needs": rng.choice(["", "camilla", "cold, ramp"]),
            "Own column": rng.choice(TEXTS),
        }
        for index in range(rng.randint(1, 12))
    ]
    settings = {"travel": "estimate", "name": rng.choice(TEXTS), "service_min": number()}
    return scenario_of("supply", settings, points=points, vehicles=[{"id": "-v", "start": "000"}])


@pytest.mark.parametrize("seed", range(25))
def test_every_export_imports_again_unchanged(seed, tmp_path):
    day = random_day(random.Random(seed))
    tables.scenario_to_folder(day, tmp_path)
    assert read_scenario(tmp_path) == day
    for code in ("en", "es"):
        with language(code):
            assert read_scenario_file("day.zip", tables.scenario_to_zip(day)) == day
    if seed < 5:
        assert read_scenario_file("day.xlsx", tables.scenario_to_workbook(day)) == day


@pytest.mark.parametrize("seed", range(60))
def test_a_list_saved_with_any_habits_gives_the_same_rows(seed):
    rng = random.Random(seed)
    headings = {
        "name": ["Nombre", "NAME", "Denominación"],
        "type": ["Tipo", "Type"],
        "quantity": ["Cantidad", "Qty"],
        "opens": ["Abre", "Hora de apertura"],
        "lat": ["Latitud", "LAT"],
        "lon": ["Longitud", "Lng"],
    }
    clean = [
        {
            "name": f"Peña Muñó, {index}",
            "type": rng.choice(["pickup", "delivery"]),
            "quantity": f"{rng.uniform(0, 5000):.1f}",
            "opens": f"{rng.randint(6, 20)}:{rng.randint(0, 59):02}",
            "lat": f"{rng.uniform(42.3, 42.4):.5f}",
            "lon": f"{rng.uniform(-3.8, -3.6):.5f}",
        }
        for index in range(rng.randint(1, 8))
    ]
    marks, clock = rng.choice([{}, str.maketrans(".,", ",.")]), rng.choice(":.h")
    habits = {
        "type": {"pickup": "Recogida", "delivery": "ENTREGA"}.get,
        "quantity": lambda cell: f"{float(cell):,}".translate(marks),
        "opens": lambda cell: cell.replace(":", clock),
        "lat": lambda cell: cell.translate(marks) + "\xa0",
        "lon": lambda cell: cell.translate(marks),
    }
    order = rng.sample(list(headings), len(headings))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=rng.choice(",;\t|"))
    writer.writerows([["Reparto de mañana"], []][: rng.randint(0, 2)])
    writer.writerow(rng.choice(headings[name]) for name in order)
    writer.writerows([habits.get(name, str)(row[name]) for name in order] for row in clean)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850"])
    found = rows(text.getvalue().encode(encoding), type="")
    assert [{name: row[name] for name in headings} for row in found] == clean
