"""Supply: ten made-up days of the sizes in Pacheco and Casado (2023), with OR-Tools beside Muster.

The days come from scenarios.py, so the folder of instances is not read. The references, longest
routes in minutes from long annealing runs, are in references.csv and are not proven optimal.
"""

import math
from pathlib import Path
from statistics import mean

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks import common
from solvers.vns import Budget

_TICKS = 1000
"""OR-Tools counts in whole numbers: so many to the minute."""
_SPAN_WEIGHT = 100


def or_tools(folder: Path, seconds: float) -> float:
    """The longest route that guided local search reaches, or inf if it finds no plan."""
    points, vans = common.rows_of(folder / "points.csv"), common.rows_of(folder / "vehicles.csv")
    node = {point["id"]: at for at, point in enumerate(points)}
    starts, ends = ([node[van[side]] for van in vans] for side in ("start", "end"))
    manager = pywrapcp.RoutingIndexManager(len(points), len(vans), starts, ends)
    model = pywrapcp.RoutingModel(manager)

    places = [(float(point["x"]), float(point["y"])) for point in points]
    minutes = [
        [math.dist(here, there) + float(point["service_min"]) for there in places]
        for here, point in zip(places, points, strict=True)
    ]
    legs = model.RegisterTransitMatrix([[round(_TICKS * leg) for leg in row] for row in minutes])
    model.SetArcCostEvaluatorOfAllVehicles(legs)
    model.AddDimension(legs, 0, 10**9, True, "time")
    model.GetDimensionOrDie("time").SetGlobalSpanCostCoefficient(_SPAN_WEIGHT)

    sign = {"pickup": 1, "delivery": -1, "base": 0}
    goods = [sign[point["type"]] * int(point["quantity"] or 0) for point in points]
    model.AddDimension(model.RegisterUnaryTransitVector(goods), 0, 10**9, True, "goods")
    index = {
        kind: [manager.NodeToIndex(at) for at, point in enumerate(points) if point["type"] == kind]
        for kind in ("pickup", "delivery")
    }
    for delivery in index["delivery"]:
        model.NextVar(delivery).RemoveValues(index["pickup"])
    for at, point in enumerate(points):
        if point["type"] == "base" and at not in starts + ends:
            model.AddDisjunction([manager.NodeToIndex(at)], 0)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    strategies = routing_enums_pb2.FirstSolutionStrategy
    # Of five strategies tried, the only one that finds a plan on every day.
    settings.first_solution_strategy = strategies.PARALLEL_CHEAPEST_INSERTION
    methods = routing_enums_pb2.LocalSearchMetaheuristic
    settings.local_search_metaheuristic = methods.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    if not (found := model.SolveWithParameters(settings)):
        return math.inf

    def duration(van: int) -> float:
        at, total = model.Start(van), 0.0
        while not model.IsEnd(at):
            before, at = at, found.Value(model.NextVar(at))
            total += minutes[manager.IndexToNode(before)][manager.IndexToNode(at)]
        return total

    return max(duration(van) for van in range(len(vans)) if model.IsVehicleUsed(found, van))


def main() -> None:
    parser = common.arguments(__doc__, seconds=2)
    parser.add_argument("--peer-seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    common.print_header(["Day", "Reference", "Muster", "Gap %", "OR-Tools", "Gap %"])
    gaps = []
    for row in common.references("supply"):
        if options.only not in row["case"]:
            continue
        with common.made_scenario("supply", row["case"], row["seed"]) as folder:
            budget = Budget(options.seconds, seed=options.seed)
            objective = common.solve(folder, budget, checker=options.checker).objective
            theirs = or_tools(folder, options.peer_seconds)
        ours = math.inf if objective["unserved_weight"] else objective["longest_min"]
        reference = float(row["reference"])
        gaps.append((common.gap(ours, reference), common.gap(theirs, reference)))
        common.print_row([row["case"], reference, ours, gaps[-1][0], theirs, gaps[-1][1]])
    if gaps:
        our_mean, their_mean = (mean(column) for column in zip(*gaps, strict=True))
        print(
            f"\nMean gap: Muster {our_mean:.3f}% at {options.seconds:g} s, OR-Tools "
            f"{their_mean:.3f}% at {options.peer_seconds:g} s. Muster is worse on "
            f"{sum(ours > theirs + 1e-6 for ours, theirs in gaps)} of {len(gaps)} days."
        )


if __name__ == "__main__":
    main()
