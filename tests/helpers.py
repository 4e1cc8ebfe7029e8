"""Short ways to write and solve a scenario in a test."""

from muster.planning import inspect, make_plan, open_work
from muster.scenario import Scenario, Table
from solvers.vns import Budget


def scenario_of(kind, settings=None, **tables):
    """A scenario on a plane, unless the settings say otherwise. Cells may be numbers."""
    return Scenario(
        {"kind": kind, "travel": "plane"} | {k: str(v) for k, v in (settings or {}).items()},
        {
            name: Table.of({column: str(cell) for column, cell in row.items()} for row in rows)
            for name, rows in tables.items()
        },
    )


def solved(scenario, iterations=2000, seed=1, request=None):
    return make_plan(open_work(scenario), Budget(iterations=iterations, seed=seed), request)


def messages(scenario):
    return [str(finding) for finding in inspect(scenario)[2]]
