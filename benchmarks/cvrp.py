"""Capacitated routing, with and without time windows, planned as patient transport beside PyVRP.

The folder holds `cvrplib/` with `A`, `E`, `X` and `Solomon`, each instance with its `.sol` file,
as published by CVRPLIB. AE stands for the 27 instances in Table 4 of Zhang, Qin, Wang, He and Liu
(2017); both solvers get only as many vehicles as the name says.
"""

import argparse
import math
import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import pyvrp
import vrplib

from benchmarks import common
from muster.kinds import kind_named
from solvers.vns import Budget

SECONDS = {"AE": 5, "X": 10, "Solomon": 5}
TABLE_4 = re.compile(
    r"A-n(32|33|34|36|38|39|44|46|48|53|54|55|61|65|69|80)-k\d+|A-n37-k5|A-n45-k7|E-.*"
)
_TENTHS = 10
"""Solomon's edges are cut to one decimal, and PyVRP counts in whole numbers."""


def instances(folder: Path, group: str) -> list[Path]:
    pattern = {"AE": "[AE]/*.vrp", "X": "X/*.vrp", "Solomon": "Solomon/*.txt"}[group]
    files = (folder / "cvrplib").glob(pattern)
    wanted = (file for file in files if group != "AE" or TABLE_4.fullmatch(file.stem))
    return sorted(wanted, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(5), file.stem))


def best_known(file: Path) -> float:
    return float(vrplib.read_solution(file.with_suffix(".sol"))["cost"])


def recipe(file: Path) -> tuple[str, *tuple[object, ...]]:
    """The arguments of `common.made_scenario`."""
    if file.suffix == ".txt":
        return "solomon", file
    return ("cvrp", file) if file.stem.startswith("X") else ("cvrp", file, file.stem.split("k")[1])


def muster(file: Path, seconds: float, seed: int, checker: Path | None) -> float:
    with common.made_scenario(*recipe(file)) as folder:
        return common.solve(folder, Budget(seconds, seed=seed), checker=checker).objective["cost"]


def peer(file: Path, seconds: float, seed: int) -> float:
    windows = file.suffix == ".txt"
    data = _solomon_data(file) if windows else pyvrp.read(file, round_func="round")
    if file.stem[0] in "AE":
        fleet = data.vehicle_type(0).replace(num_available=int(file.stem.split("k")[1]))
        data = data.replace(vehicle_types=[fleet])
    result = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=seed, collect_stats=False)
    return result.cost() / (_TENTHS if windows else 1) if result.is_feasible() else math.inf


def _solomon_data(file: Path) -> pyvrp.ProblemData:
    given = vrplib.read_instance(file, instance_format="solomon")
    legs = (_TENTHS * given["edge_weight"]).astype(int)
    windows, service = (_TENTHS * given[key].astype(int) for key in ("time_window", "service_time"))
    locations = [pyvrp.Location(x, y) for x, y in given["node_coord"]]
    clients = [
        pyvrp.Client(
            location=at,
            delivery=[int(given["demand"][at])],
            service_duration=service[at],
            tw_early=windows[at, 0],
            tw_late=windows[at, 1],
        )
        for at in range(1, len(locations))
    ]
    fleet = pyvrp.VehicleType(given["vehicles"], [given["capacity"]], tw_late=windows[0, 1])
    return pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], [fleet], [legs], [legs])


def both(
    file: Path, seed: int, options: argparse.Namespace, pool: ProcessPoolExecutor
) -> list[float]:
    """The costs of Muster and of PyVRP."""
    theirs = pool.submit(peer, file, options.seconds, seed)
    if not options.side_by_side:
        theirs.result()
    return [muster(file, options.seconds, seed, options.checker), theirs.result()]


def main() -> None:
    parser = common.arguments(__doc__, seconds=0)
    parser.add_argument("--set", choices=SECONDS, default="AE")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument(
        "--side-by-side", action="store_true", help="run both at once, on one core each"
    )
    options = parser.parse_args()
    options.seconds = options.seconds or SECONDS[options.set]
    kind_named("patients").warm_up()
    common.print_header(["Instance", "Best known", "Muster", "Gap %", "PyVRP", "Gap %"])
    gaps: list[list[list[float]]] = [[], []]  # [solver][instance][seed]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for file in instances(options.instances, options.set):
            if options.only not in file.stem:
                continue
            runs = [both(file, seed, options, pool) for seed in range(1, options.seeds + 1)]
            reference, cells = best_known(file), []
            for solver, costs in zip(gaps, zip(*runs, strict=True), strict=True):
                solver.append([common.gap(cost, reference) for cost in costs])
                cells += [f"{mean(costs):.1f}", mean(solver[-1])]
            common.print_row([file.stem, f"{reference:g}", *cells])
    print(f"\n{options.set} at {options.seconds:g} s, {options.seeds} seeds.")
    for name, solver in zip(("Muster", "PyVRP"), gaps, strict=True):
        if solver:
            met = [sum(gap < 1e-6 for gap in seed) for seed in zip(*solver, strict=True)]
            print(
                f"{name}: mean gap {mean(map(mean, solver)):.3f}%; best known met on "
                f"{', '.join(map(str, met))} of {len(solver)}, by seed."
            )


if __name__ == "__main__":
    main()
